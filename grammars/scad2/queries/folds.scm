[(block) (list) (arguments) (parameters) (parenthesized_expression) (definitions) (comment)] @fold

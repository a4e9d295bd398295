[(block) (list) (arguments) (parameters) (function_definition) (comment)] @fold

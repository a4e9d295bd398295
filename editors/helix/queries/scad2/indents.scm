[(block) (list) (arguments) (parameters) (condition) (parenthesized_expression) (definitions)] @indent
(application (call_expression) [(application) (call_expression)]) @indent

[")" "]" "}"] @outdent

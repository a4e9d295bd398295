[
  (block)
  (list)
  (arguments)
  (parameters)
  (condition)
  (parenthesized_expression)
  (module_call child: (module_call))
  (if_statement consequence: (module_call))
  (function_definition)
] @indent.begin

[")" "]" "}"] @indent.branch @indent.end

(comment) @indent.auto

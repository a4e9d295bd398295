[
  (block)
  (list)
  (arguments)
  (parameters)
  (condition)
  (parenthesized_expression)
  (application (call_expression) [(application) (call_expression)])
  (definitions)
] @indent.begin

[")" "]" "}"] @indent.branch @indent.end

(comment) @indent.auto

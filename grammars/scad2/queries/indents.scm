; Each node has two captures: Helix reads `@indent` and `@outdent`, and Neovim the dotted ones.

[
  (block)
  (list)
  (arguments)
  (parameters)
  (condition)
  (parenthesized_expression)
  (application (call_expression) [(application) (call_expression)])
  (definitions)
] @indent @indent.begin

[")" "]" "}"] @outdent @indent.branch @indent.end

(comment) @indent.auto

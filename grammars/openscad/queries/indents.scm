; Each node has two captures: Helix reads `@indent` and `@outdent`, and Neovim the dotted ones.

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
] @indent @indent.begin

[")" "]" "}"] @outdent @indent.branch @indent.end

(comment) @indent.auto

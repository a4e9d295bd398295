; Helix gives a reference the highlight that follows `local.definition`.

(function_literal) @local.scope

(parameter name: (identifier) @local.definition.variable.parameter)
(function_literal parameter: (identifier) @local.definition.variable.parameter)

(identifier) @local.reference

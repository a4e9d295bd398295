// OpenSCAD 2021.01, with the hex numbers, bitwise operators and trailing commas of later versions.

const { PREC, KEYWORDS, EXPONENT, binary, argumentList, itemList, prefix, extras, rules } = require('../common/rules');

module.exports = grammar({
  name: 'openscad',
  extras,
  word: $ => $.identifier,
  reserved: { global: _ => [...KEYWORDS, 'module'] },
  inline: $ => [
    $._argument, $._expression, $._item, $._comprehension, $._statement, $._terminated_definition, $._child,
    $._instantiation,
  ],

  rules: {
    source_file: $ => repeat(choice($._statement, $.use_statement)),

    _statement: $ => choice(
      $.empty_statement,
      $.include_statement,
      $.block,
      $._terminated_definition,
      $.function_definition,
      $.module_definition,
      $._instantiation,
    ),
    // In `points = include <points.scad>`, the `;` may be in that file.
    _terminated_definition: $ => choice(seq($.definition, ';'), alias($.included_definition, $.definition)),
    included_definition: $ => prec(-1, seq(field('name', $.identifier), '=', field('value', $.include_expression))),
    block: $ => seq('{', repeat($._statement), '}'),
    function_definition: $ =>
      seq('function', field('name', $.identifier), $.parameters, '=', field('body', $._expression), ';'),
    module_definition: $ => seq('module', field('name', $.identifier), $.parameters, field('body', $._statement)),

    // Children may assign variables, but not define functions or modules.
    _child: $ => choice($.empty_statement, $.include_statement, alias($.child_block, $.block), $._instantiation),
    child_block: $ => seq('{', repeat(choice($._child, $._terminated_definition)), '}'),

    _instantiation: $ => choice($.module_call, $.if_statement),
    modifier: _ => choice('!', '#', '%', '*'),
    module_call: $ => seq(
      repeat($.modifier),
      field('name', choice($.identifier, alias(choice('for', 'let', 'assert', 'echo', 'each'), $.identifier))),
      $.arguments,
      field('child', $._child),
    ),
    if_statement: $ => prec.right(seq(
      repeat($.modifier),
      'if',
      $.condition,
      field('consequence', $._child),
      optional(seq('else', field('alternative', $._child))),
    )),

    // The forms after `_operand` need parentheses to be an operand: `1 + let (a = 1) a` is an error.
    // OpenSCAD pastes an included text in, so `2 * include <x>` would depend on the operators in that file.
    _expression: $ => choice(
      $._operand,
      $.ternary_expression,
      $.function_literal,
      $.let_expression,
      $.assert_expression,
      $.echo_expression,
      $.include_expression,
    ),
    ternary_expression: $ => seq($._operand, '?', $._expression, ':', $._expression),
    function_literal: $ => seq('function', $.parameters, field('body', $._expression)),
    let_expression: $ => seq('let', $.arguments, field('body', $._expression)),

    _operand: $ => choice(
      $.identifier,
      $.number,
      $.string,
      $.true,
      $.false,
      $.undef,
      $.list,
      $.colon_range,
      $.parenthesized_expression,
      $.call_expression,
      $.index_expression,
      $.member_expression,
      $.unary_expression,
      $.binary_expression,
    ),
    parenthesized_expression: $ => seq('(', $._expression, ')'),
    call_expression: $ => prec(PREC.postfix, seq(field('function', $._operand), $.arguments)),
    index_expression: $ => prec(PREC.postfix, seq($._operand, '[', $._expression, ']')),
    member_expression: $ => prec(PREC.postfix, seq($._operand, '.', field('member', $.identifier))),
    unary_expression: $ => prec(PREC.unary, seq(field('operator', choice('-', '+', '!', '~')), $._operand)),
    binary_expression: $ => binary($._operand, { shift: ['<<', '>>'] }),

    // A generator may stand in one pair of parentheses, except as a list's first item.
    list: $ =>
      seq('[', itemList(choice($._expression, $._generator, $._after_include), choice($._item, $._after_include)), ']'),
    // The comma after an included file's last item may be in that file.
    _after_include: $ => seq($.include_expression, choice($._item, $._after_include)),
    _item: $ => choice($._expression, $._comprehension),
    _comprehension: $ => choice($._generator, alias($.parenthesized_generator, $.parenthesized_expression)),
    parenthesized_generator: $ => seq('(', $._generator, ')'),
    _generator: $ =>
      choice($.for_expression, $.if_expression, $.each_expression, alias($.let_generator, $.let_expression)),
    for_expression: $ => seq('for', choice($.arguments, $.loop_header), field('body', $._item)),
    loop_header: $ =>
      seq('(', argumentList($, $._argument), ';', $._expression, ';', argumentList($, $._argument), ')'),
    if_expression: $ =>
      prefix('if', $.condition, field('consequence', $._item), optional(seq('else', field('alternative', $._item)))),
    each_expression: $ => seq('each', $._item),
    let_generator: $ => seq('let', $.arguments, field('body', $._comprehension)),

    ...rules,

    number: _ => token(seq(choice(/\d+(\.\d*)?/, /\.\d+/), optional(EXPONENT))),
    // Any word that is not a number: `608zz`, `1e` and `1e3x`, but not `1e3`.
    // `0x10` is a name in 2021.01 and a number later. Only the rest of the file can tell which.
    identifier: _ => token(choice(
      /(\$[a-zA-Z0-9_]|[a-zA-Z_])[a-zA-Z0-9_]*/,
      /\d+[a-df-zA-DF-Z_][a-zA-Z0-9_]*/,
      /\d+[eE](\d*[a-zA-Z_][a-zA-Z0-9_]*)?/,
    )),
  },
});

// The scad2 dialect. Shapes, generators and imperative statements are all expressions here; which of
// them may stand where is decided after parsing. src/scanner.c says where a statement ends.

const { PREC, KEYWORDS, EXPONENT, binary, argumentList, itemList, prefix, extras, rules } = require('../common/rules');

// These have names so that only the scanner finds them. As plain strings, `*.5` would be read as `*.` and `5`.
const DOTTED = {
  '*.': '_each_times',
  '==.': '_each_equal',
  '!=.': '_each_unequal',
  '<.': '_each_less',
  '<=.': '_each_at_most',
  '>.': '_each_greater',
  '>=.': '_each_at_least',
  '&&.': '_each_and',
  '||.': '_each_or',
  '!.': '_each_not',
};
const dotted = ($, ...symbols) => symbols.map(symbol => alias($[DOTTED[symbol]], symbol));

const call = ($, callee) => seq(field('function', callee), $.arguments);
const member = ($, target) => seq(target, '.', field('member', $.identifier));
const index = ($, target) => seq(target, optional('.'), '[', separated(choice($._expression, $.range), ','), ']');
const separated = (item, separator) => seq(item, repeat(seq(separator, item)), optional(separator));
const body = $ => choice($._expression, $.empty_body);
const otherwise = $ => seq(optional(alias($._semicolon_before_else, ';')), 'else');
const letHead = $ => seq('let', choice($.arguments, seq($.definitions, 'in')));
const forHead = $ => seq('for', choice(alias($.loop_bindings, $.arguments), $.loop_header));
const doHead = $ => seq('do', separated($._expression, ';'), 'in');

module.exports = grammar({
  name: 'scad2',
  extras,
  word: $ => $.identifier,
  reserved: { global: _ => [...KEYWORDS, 'in', 'do', 'while', 'by'] },

  externals: $ => [
    $._statement_end,
    $._after_brace,
    $._semicolon_before_else,
    $.empty_body,
    $._number_ending_in_dot,
    ...Object.values(DOTTED).map(name => $[name]),
    $._recovering,
  ],

  // `(x)` is a parameter list only if `->` follows.
  conflicts: $ => [[$.parameter, $._expression]],

  inline: $ => [
    $._argument, $._statement, $._entry, $._named, $._literal, $._bracketed, $._keyword_form, $._juxtaposed,
    $._binding,
  ],

  rules: {
    // A file that `file` reads may be one expression.
    source_file: $ => seq(repeat(choice($._statement, $.use_statement)), optional($._expression)),

    _statement: $ => choice(
      $.empty_statement,
      $.include_statement,
      seq($.definition, ';'),
      seq($._expression, choice(';', $._statement_end)),
    ),

    // A block, an object or a record.
    block: $ => seq(
      '{',
      repeat(choice($._statement, seq($._fields, ';'), seq($._entry, ','))),
      optional($._entry),
      '}',
      optional($._after_brace),
    ),
    _entry: $ => choice($.definition, $._expression, $._fields),

    // Fields have generators of their own, because elsewhere `:` belongs to `?` or to a range.
    _fields: $ => choice(
      $.field,
      alias($.if_fields, $.if_expression),
      alias($.for_fields, $.for_expression),
      alias($.let_fields, $.let_expression),
      alias($.while_fields, $.while_expression),
      alias($.do_fields, $.do_expression),
    ),
    field: $ => prefix(field('key', choice($.identifier, $.string, $.list)), ':', field('value', $._expression)),
    if_fields: $ => prefix('if', $.condition, choice(
      seq($._fields, optional(seq(otherwise($), choice($._fields, $._expression)))),
      seq($._expression, otherwise($), $._fields),
    )),
    for_fields: $ => prefix(forHead($), $._fields),
    let_fields: $ => prefix(letHead($), $._fields),
    while_fields: $ => prefix('while', $.condition, $._fields),
    do_fields: $ => prefix(doHead($), $._fields),

    _expression: $ => choice(
      $._named,
      $._literal,
      $._bracketed,
      $.list,
      $.colon_range,
      $.application,
      alias($.bracketed_application, $.application),
      $.unary_expression,
      $.binary_expression,
      $.ternary_expression,
      $.pipe_expression,
      $.assignment,
      $.function_literal,
      $.spread,
      $._keyword_form,
    ),

    // A `(` or `[` after a value calls or indexes it, so what begins with one cannot be juxtaposed.
    // That is why each postfix form is here twice.
    _literal: $ => choice($.number, alias($._number_ending_in_dot, $.number), $.string, $.true, $.false, $.undef, $.block),
    _named: $ => choice($.identifier, $.function_name, $.call_expression, $.index_expression, $.member_expression),
    call_expression: $ => call($, choice($._named, $._literal)),
    index_expression: $ => index($, choice($._named, $._literal)),
    member_expression: $ => member($, choice($._named, $._literal)),
    application: $ => prec.right(PREC.postfix, seq(field('function', $._named), $._juxtaposed)),

    _bracketed: $ => choice(
      $.parenthesized_expression,
      alias($.bracketed_call, $.call_expression),
      alias($.bracketed_index, $.index_expression),
      alias($.bracketed_member, $.member_expression),
    ),
    bracketed_call: $ => call($, choice($._bracketed, $.list, $.colon_range)),
    bracketed_index: $ => index($, choice($._bracketed, $.list, $.colon_range)),
    bracketed_member: $ => member($, choice($._bracketed, $.list, $.colon_range)),
    bracketed_application: $ => prec.right(PREC.postfix, seq(field('function', $._bracketed), $._juxtaposed)),

    _juxtaposed: $ => choice($._named, $._literal, $.application, $._keyword_form, alias($.marked, $.unary_expression)),
    // Unlike `%` and `*`, these two are not binary operators, so they need no `<<`.
    marked: $ => prec(PREC.unary, seq(field('operator', choice('#', '!')), $._expression)),

    function_name: $ => seq('::', $.identifier),
    parenthesized_expression: $ => seq('(', separated(choice($._expression, $._fields), ';'), ')'),
    list: $ => seq('[', itemList(choice($._expression, $.range), choice($._expression, $.range)), ']'),
    range: $ => seq(optional($._expression), '..', optional($._expression), optional(seq('by', $._expression))),

    unary_expression: $ =>
      prec(PREC.unary, seq(field('operator', choice('-', '+', '!', '~', '#', '%', '*', ...dotted($, '!.'))), $._expression)),
    binary_expression: $ => binary($._expression, {
      or: dotted($, '||.'),
      and: dotted($, '&&.'),
      equality: dotted($, '==.', '!=.'),
      comparison: dotted($, '<.', '<=.', '>.', '>=.'),
      product: [...dotted($, '*.'), '+*'],
    }),
    ternary_expression: $ => prec.right(PREC.ternary, seq($._expression, '?', $._expression, ':', $._expression)),
    pipe_expression: $ => prec.right(PREC.pipe, seq(field('function', $._expression), '<<', $._expression)),
    assignment: $ => prec.right(PREC.assign, seq(field('target', $._expression), ':=', field('value', $._expression))),
    function_literal: $ => prefix(
      choice(seq(optional('function'), $.parameters), field('parameter', $.identifier)),
      '->',
      field('body', $._expression),
    ),
    spread: $ => prefix('...', $._expression),

    _keyword_form: $ => choice(
      $.if_expression,
      $.for_expression,
      $.let_expression,
      $.while_expression,
      $.do_expression,
      $.each_expression,
      $.assert_expression,
      $.echo_expression,
      $.include_expression,
    ),
    if_expression: $ => prefix(
      'if',
      $.condition,
      field('consequence', body($)),
      optional(seq(otherwise($), field('alternative', body($)))),
    ),
    for_expression: $ => prefix(forHead($), field('body', body($))),
    let_expression: $ => prefix(letHead($), field('body', body($))),
    while_expression: $ => prefix('while', $.condition, field('body', body($))),
    do_expression: $ => prefix(doHead($), field('body', $._expression)),
    each_expression: $ => prefix('each', $._expression),

    definitions: $ => separated($.definition, choice(';', ',')),
    loop_bindings: $ => seq('(', argumentList($, $._binding), ')'),
    loop_header: $ => seq('(', argumentList($, $._binding), ';', $._expression, ';', argumentList($, $._argument), ')'),
    _binding: $ => choice($._argument, alias($.in_binding, $.named_argument)),
    in_binding: $ => seq(field('name', $.identifier), 'in', field('value', choice($._expression, $.range))),

    ...rules,

    number: _ => token(choice(
      seq(choice(/\d+(\.\d+)?/, /\.\d+/), optional(EXPONENT)),
      seq(/\d+\./, EXPONENT),
      /0x[0-9a-fA-F]+/,
    )),
    identifier: _ => token(choice(/(\$[a-zA-Z0-9_]|[a-zA-Z_])[a-zA-Z0-9_]*/, /`\$?[a-zA-Z0-9_]+`/)),
  },
});

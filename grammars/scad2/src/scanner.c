// The tokens of the dialect that depend on what comes after them.

#include "tree_sitter/parser.h"

#include <string.h>

// In the order of `externals` in grammar.js.
enum Token {
    // Empty. Follows the `}` that ends a statement, so that `{ … } [a];` is two statements.
    STATEMENT_END,
    // Never produced: it is valid only just after a block, which tells the scanner where it is.
    AFTER_BRACE,
    // The first `;` of `if (c) a; else b;`, which does not end the statement.
    SEMICOLON_BEFORE_ELSE,
    // Empty. The body of `for (…);`.
    EMPTY_BODY,
    // `1.`, but not the start of `1..5`.
    NUMBER_ENDING_IN_DOT,
    // `*.` and its kind, but not the start of `*.5`.
    FIRST_DOTTED,
    // Never produced: it is valid only while the parser recovers from an error.
    RECOVERING = FIRST_DOTTED + 10,
};

static const char *const DOTTED[RECOVERING - FIRST_DOTTED] = {"*", "==", "!=", "<", "<=", ">", ">=", "&&", "||", "!"};

static bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }

static bool is_word(int32_t c) { return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

static bool is_space(int32_t c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == 0xa0 || c == 0xfeff; }

static bool is_operator(int32_t c) {
    return c == '*' || c == '=' || c == '!' || c == '<' || c == '>' || c == '&' || c == '|';
}

static bool take(TSLexer *lexer, int32_t c) {
    if (lexer->lookahead != c) return false;
    lexer->advance(lexer, false);
    return true;
}

// Looks past white space and comments. False if it took a `/` that begins no comment.
static bool pass_trivia(TSLexer *lexer) {
    for (;;) {
        while (is_space(lexer->lookahead)) lexer->advance(lexer, false);
        if (!take(lexer, '/')) return true;
        if (take(lexer, '/')) {
            while (!lexer->eof(lexer) && lexer->lookahead != '\n') lexer->advance(lexer, false);
        } else if (take(lexer, '*')) {
            while (!lexer->eof(lexer)) {
                if (!take(lexer, '*')) lexer->advance(lexer, false);
                else if (take(lexer, '/')) break;
            }
        } else {
            return false;
        }
    }
}

static bool take_else(TSLexer *lexer) {
    return take(lexer, 'e') && take(lexer, 'l') && take(lexer, 's') && take(lexer, 'e') && !is_word(lexer->lookahead);
}

static bool found(TSLexer *lexer, int token) {
    lexer->result_symbol = (TSSymbol)token;
    return true;
}

// Takes a dot that belongs neither to a number nor to a range after it.
static bool take_lone_dot(TSLexer *lexer) {
    if (!take(lexer, '.')) return false;
    lexer->mark_end(lexer);
    return lexer->lookahead != '.' && !is_digit(lexer->lookahead);
}

static bool scan_semicolon(TSLexer *lexer, const bool *valid) {
    if (!valid[SEMICOLON_BEFORE_ELSE] || !take(lexer, ';')) return false;
    lexer->mark_end(lexer);
    return pass_trivia(lexer) && take_else(lexer) && found(lexer, SEMICOLON_BEFORE_ELSE);
}

// A statement goes on after its `}` only with something that cannot begin another.
static bool scan_statement_end(TSLexer *lexer) {
    if (!pass_trivia(lexer)) return false;
    if (lexer->lookahead == ';' || lexer->lookahead == ',' || lexer->lookahead == '}') return false;
    bool goes_on = take(lexer, '.') ? lexer->lookahead != '.' && !is_digit(lexer->lookahead) : take_else(lexer);
    return !goes_on && found(lexer, STATEMENT_END);
}

static bool scan_number(TSLexer *lexer) {
    while (is_digit(lexer->lookahead)) lexer->advance(lexer, false);
    if (!take_lone_dot(lexer)) return false;
    if (take(lexer, 'e') || take(lexer, 'E')) {
        if (!take(lexer, '+')) take(lexer, '-');
        if (is_digit(lexer->lookahead)) return false;
    }
    return found(lexer, NUMBER_ENDING_IN_DOT);
}

static bool scan_dotted(TSLexer *lexer, const bool *valid) {
    char operator[3] = {0};
    for (int length = 0; length < 2 && is_operator(lexer->lookahead); length++) {
        operator[length] = (char)lexer->lookahead;
        lexer->advance(lexer, false);
    }
    if (!take_lone_dot(lexer)) return false;
    for (int token = FIRST_DOTTED; token < RECOVERING; token++) {
        if (valid[token] && strcmp(operator, DOTTED[token - FIRST_DOTTED]) == 0) return found(lexer, token);
    }
    return false;
}

bool tree_sitter_scad2_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
    (void)payload;
    if (valid[RECOVERING]) return false;
    lexer->mark_end(lexer);
    while (is_space(lexer->lookahead)) lexer->advance(lexer, true);

    if (lexer->lookahead == ';') return valid[EMPTY_BODY] ? found(lexer, EMPTY_BODY) : scan_semicolon(lexer, valid);
    if (valid[AFTER_BRACE] && valid[STATEMENT_END]) return scan_statement_end(lexer);
    if (is_digit(lexer->lookahead)) return valid[NUMBER_ENDING_IN_DOT] && scan_number(lexer);
    return is_operator(lexer->lookahead) && scan_dotted(lexer, valid);
}

// The scanner has no state.

void *tree_sitter_scad2_external_scanner_create(void) { return NULL; }

void tree_sitter_scad2_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_scad2_external_scanner_serialize(void *payload, char *buffer) {
    (void)payload;
    (void)buffer;
    return 0;
}

void tree_sitter_scad2_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
    (void)payload;
    (void)buffer;
    (void)length;
}

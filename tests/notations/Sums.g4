parser grammar Sums;
options { tokenVocab = SumsLexer; }
@members { int depth() { return '}'; } }

file : expr EOF ;
expr returns [int value]
    : <assoc = right> expr '^' expr      # power
    | '-' expr                           # negation
    | left = expr op = ('*' | '/') expr  # product
    | expr (PLUS | '-') expr { add(); }  # sum
    | '(' ~(')' | '(')* ')'              # anything
    | NUMBER                             # number
    | PI                                 # constant
    ;

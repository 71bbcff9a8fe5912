%{
#include <stdio.h>  /* %} in a comment */
%}
%require "3.2"
%define api.value.type {struct { int n; }}
%union { int n; char *s; }
%token <n> NUM 258 "number"
%token END 0 "end of file"
%token PRINT
%type <std::vector<int>> expr
%nonassoc '<'
%left '+' '-'
%precedence NEG
%expect 0
%%
lines : %empty | lines line ;
line  : PRINT { begin("}"); } expr[value] ';' { show($value, '}'); }
      | error ';'
expr  : "number"
      | expr '<' expr | expr '+' expr | expr '-' expr
      | '-' expr %prec NEG { $$ = -$2; }
      ;
%%
int main(void) { return yyparse(); }

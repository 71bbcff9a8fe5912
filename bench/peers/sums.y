/* Bison's GLR on an ambiguous grammar: it merges every reading of each sum, and builds nothing.
   bison sums.y && cc -O2 sums.tab.c */
%glr-parser
%code { #include <stdio.h>
  static int yylex(void) { int c = getchar_unlocked(); return c == EOF ? 0 : c; }
  static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
  static int either(int a, int b) { return a | b; } }
%%
file: %empty | file sum ';';
sum: sum '+' sum %merge <either> | 'n' { $$ = 0; };
%%
int main(void) { return yyparse(); }

lexer grammar SumsLexer;
options { caseInsensitive = true; }

PI      : 'pi' ;
NUMBER  : DIGIT+ ;
PLUS    : '+' ;
MINUS   : '-' ;
TIMES   : '*' ;
OVER    : '/' ;
POWER   : '^' ;
OPEN    : '(' ;
CLOSE   : ')' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;
fragment DIGIT : '0' .. '9' ;

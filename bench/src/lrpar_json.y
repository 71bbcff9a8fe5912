%start value
%%
value: '{' '}' | '{' members '}' | '[' ']' | '[' values ']' | 'STRING' | 'NUMBER' | 'KEYWORD' ;
members: 'STRING' ':' value | members ',' 'STRING' ':' value ;
values: value | values ',' value ;

%token NUM
%left '+' '-'
%left '*' '/'
%right NEG
NUM = [0-9]+
%%
exp : NUM
    | exp '+' exp        { $$ = $1 + $3; }
    | exp '-' exp        { $$ = $1 - $3; }
    | exp '*' exp        { $$ = $1 * $3; }
    | exp '/' exp        { $$ = $1 / $3; }
    | '-' exp %prec NEG  { $$ = -$2; }
    ;

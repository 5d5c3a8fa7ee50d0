\ The dictionary and the words that compile.

VARIABLE STATE
PRIVATE
{dictionary_start} INITIALLY DP
{last_header} INITIALLY LATEST      \ the newest entry that can be found
VARIABLE NEWEST                     \ the entry being made, or else LATEST
VARIABLE DEFINING                   \ the token of the definition being compiled
VARIABLE UNFINISHED                 \ where that definition starts, to take it back after an error
VARIABLE DEPTH-BEFORE
$20 CONSTANT JSR

: NAME ( -- address u ) PARSE-NAME DUP 0= ABORT" a name is missing" ;
: LOOK-UP ( address u -- entry | 0 ) LATEST @ SEARCH ;
: >TOKEN ( entry -- token ) {HEADER_TOKEN} + @ ;
: >FLAGS ( entry -- address ) {HEADER_LENGTH} + ;
: IMMEDIATE? ( entry -- flag ) >FLAGS C@ {IMMEDIATE} AND 0<> ;
: UNKNOWN ( address u -- ) CULPRIT 2! S" unknown word " FAIL-ON ;
: KNOWN ( -- entry ) NAME 2DUP LOOK-UP ?DUP IF NIP NIP ELSE UNKNOWN THEN ;
: STRING, ( address u -- ) HERE OVER ALLOT SWAP MOVE ALIGN ;
: CODE-FIELD, ( routine -- ) JSR C, , 0 C, ;
: HEADER ( -- )
  NAME DUP {LENGTH_BITS} > ABORT" a name has more than 31 characters"
  ALIGN HERE >R  LATEST @ , 0 , DUP C, STRING,
  R@ >FLAGS COUNT OVER + SWAP DO I C@ UPPER I C! LOOP
  HERE R@ {HEADER_TOKEN} + !  R> NEWEST ! ;
: REVEAL ( -- ) NEWEST @ LATEST ! ;
: BEGIN-DEFINITION ( -- ) HERE DEFINING ! {enter} CODE-FIELD,  DEPTH DEPTH-BEFORE !  ] ;
: ABANDON ( -- ) UNFINISHED @ ?DUP IF DP ! THEN  0 UNFINISHED !  LATEST @ NEWEST !  FALSE STATE ! ;

\ A control structure leaves an address and its kind.
1 CONSTANT FORWARD      2 CONSTANT BACKWARD     3 CONSTANT COUNTED      4 CONSTANT CASES
: UNBALANCED ( -- ) TRUE ABORT" unbalanced control structure" ;
: EXPECT ( address kind kind' -- address ) DEPTH DEPTH-BEFORE @ - 3 < IF UNBALANCED THEN <> IF UNBALANCED THEN ;
: FORWARD, ( token -- address kind ) , HERE 0 , FORWARD ;
: END-LOOP ( skip start kind token -- ) >R COUNTED EXPECT R> , ,  ?DUP IF HERE SWAP ! THEN ;

: (S") ( -- address u ) R> 2+ DUP 2+ SWAP @  2DUP + ALIGNED 2 - >R ;
: (DOES>) ( -- ) R> 2+ LATEST @ >TOKEN 1+ ! ;
: (ABORT") ( flag address u -- ) ROT IF FAIL THEN 2DROP ;

PUBLIC
: HERE ( -- address ) DP @ ;
: UNUSED ( -- u ) {DICTIONARY_END} HERE - ;
: ALLOT ( n -- )
  DUP 0< IF DUP NEGATE HERE {dictionary_start} - ELSE DUP UNUSED THEN U> ABORT" dictionary full"  DP +! ;
: ALIGN ( -- ) HERE 1 AND ALLOT ;
: , ( x -- ) HERE 2 ALLOT ! ;
: C, ( byte -- ) HERE 1 ALLOT C! ;
: COMPILE, ( token -- ) , ;
: FIND ( counted -- counted 0 | token 1 | token -1 )
  DUP COUNT LOOK-UP DUP IF NIP DUP >TOKEN SWAP IMMEDIATE? IF 1 ELSE -1 THEN THEN ;
: ' ( -- token ) KNOWN >TOKEN ;
: >BODY ( token -- address ) 4+ ;
: WORDS ( -- ) LATEST BEGIN @ ?DUP WHILE DUP >FLAGS COUNT {LENGTH_BITS} AND TYPE SPACE REPEAT ;

: [ ( -- ) FALSE STATE ! ; IMMEDIATE
: ] ( -- ) TRUE STATE ! ;
: : ( -- ) HERE UNFINISHED ! HEADER BEGIN-DEFINITION ;
: :NONAME ( -- token ) ALIGN HERE DUP UNFINISHED ! LATEST @ NEWEST ! BEGIN-DEFINITION ;
: ; ( -- )
  DEPTH DEPTH-BEFORE @ <> IF UNBALANCED THEN  ['] EXIT , REVEAL 0 UNFINISHED ! FALSE STATE ! ; COMPILER
: IMMEDIATE ( -- ) LATEST @ >FLAGS DUP C@ {IMMEDIATE} OR SWAP C! ;
: RECURSE ( -- ) DEFINING @ , ; COMPILER
: LITERAL ( x -- ) ['] LIT , , ; COMPILER
: ['] ( -- ) ' LITERAL ; COMPILER
: [CHAR] ( -- ) CHAR LITERAL ; COMPILER
: POSTPONE ( -- ) KNOWN DUP >TOKEN SWAP IMMEDIATE? IF , ELSE LITERAL ['] , , THEN ; COMPILER

: CREATE ( -- ) HEADER {push_body} CODE-FIELD, REVEAL ;
: DOES> ( -- ) ['] (DOES>) , {enter_does} CODE-FIELD, ; COMPILER
: VARIABLE ( -- ) CREATE 0 , ;
: CONSTANT ( x -- ) >R HEADER {push_constant} CODE-FIELD, R> , REVEAL ;
: VALUE ( x -- ) CONSTANT ;
: TO ( x -- ) ' >BODY STATE @ IF LITERAL ['] ! , ELSE ! THEN ; IMMEDIATE

: S" ( -- address u )
  [CHAR] " PARSE STATE @ IF ['] (S") , DUP , STRING, EXIT THEN
  {HOST_LINE_SIZE} MIN TUCK {STRING_BUFFER} SWAP MOVE {STRING_BUFFER} SWAP ; IMMEDIATE
: ." ( -- ) [COMPILE] S" STATE @ IF ['] TYPE , ELSE TYPE THEN ; IMMEDIATE
: ABORT" ( flag -- ) [COMPILE] S" ['] (ABORT") , ; COMPILER

: IF ( flag -- ) ['] 0BRANCH FORWARD, ; COMPILER
: THEN ( -- ) FORWARD EXPECT HERE SWAP ! ; COMPILER
: ELSE ( -- ) FORWARD EXPECT >R ['] BRANCH FORWARD, HERE R> ! ; COMPILER
: BEGIN ( -- ) HERE BACKWARD ; COMPILER
: AGAIN ( -- ) BACKWARD EXPECT ['] BRANCH , , ; COMPILER
: UNTIL ( flag -- ) BACKWARD EXPECT ['] 0BRANCH , , ; COMPILER
: WHILE ( flag -- ) BACKWARD EXPECT >R [COMPILE] IF R> BACKWARD ; COMPILER
: REPEAT ( -- ) [COMPILE] AGAIN [COMPILE] THEN ; COMPILER
: DO ( limit index -- ) 0 ['] (DO) , HERE COUNTED ; COMPILER
: ?DO ( limit index -- )
  ['] 2DUP , ['] = , [COMPILE] IF ['] 2DROP , [COMPILE] ELSE DROP ['] (DO) , HERE COUNTED ; COMPILER
: LOOP ( -- ) ['] (LOOP) END-LOOP ; COMPILER
: +LOOP ( n -- ) ['] (+LOOP) END-LOOP ; COMPILER
: CASE ( -- ) 0 CASES ; COMPILER
: OF ( x y -- x | ) ['] OVER , ['] = , [COMPILE] IF ['] DROP , ; COMPILER
: ENDOF ( -- ) [COMPILE] ELSE ; COMPILER
: ENDCASE ( x -- ) ['] DROP , BEGIN DUP FORWARD = WHILE [COMPILE] THEN REPEAT CASES EXPECT DROP ; COMPILER

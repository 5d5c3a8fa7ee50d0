\ The screen, the keyboard and the host's mailbox.
\ Characters are ASCII inside, and PETSCII only at the KERNAL's door. The screen is in lower-case mode.

PRIVATE
VARIABLE IN-LINE    \ something has been printed since the last line end
VARIABLE HELD       \ the start of the number being formatted

: KERNAL ( a address -- a' ) 0 0 ROT SYS DROP 2DROP ;
: HOST? ( bit -- flag ) {HOST_MODE} @ AND 0<> ;
: ASK-HOST ( address room request -- u | -1 )
  >R {HOST_LENGTH} ! {HOST_BUFFER} ! R> {HOST_REQUEST} !
  BEGIN {HOST_REQUEST} @ 0= UNTIL {HOST_LENGTH} @ ;

: >PETSCII ( char -- code )
  DUP [CHAR] A < IF DUP 10 = IF DROP 13 THEN  DUP 9 = IF DROP BL THEN  EXIT THEN
  DUP [CHAR] [ < IF $80 + EXIT THEN
  DUP [CHAR] a [CHAR] { WITHIN IF $20 - EXIT THEN
  DUP [CHAR] ` $7F WITHIN IF $60 + THEN ;
: >ASCII ( code -- char )
  DUP $FF = IF DROP [CHAR] ~ EXIT THEN
  DUP $A0 = IF DROP BL EXIT THEN
  DUP $41 $5B WITHIN IF $20 + EXIT THEN
  DUP $C1 $DB WITHIN IF $80 - EXIT THEN
  DUP $C0 $DF WITHIN IF $60 - THEN ;

: KEYBOARD-LINE ( address room -- u )
  0 BEGIN 0 {CHRIN} KERNAL DUP 13 <> WHILE
    >ASCII >R 2DUP > IF 2 PICK OVER + R@ SWAP C! 1+ THEN R> DROP
  REPEAT DROP NIP NIP SPACE ;
: READ-CONSOLE ( address room request -- u | -1 )
  {HOST_CONSOLE} HOST? IF ASK-HOST ELSE DROP KEYBOARD-LINE THEN ;
: FRESH-LINE ( -- ) IN-LINE @ IF CR THEN ;

PUBLIC
: EMIT ( char -- ) $FF AND >PETSCII DUP 13 <> IN-LINE ! PUT ;
: CR ( -- ) 13 EMIT ;
: SPACE ( -- ) BL EMIT ;
: SPACES ( n -- ) BEGIN DUP 0> WHILE SPACE 1- REPEAT DROP ;
: TYPE ( address u -- ) BEGIN ?DUP WHILE SWAP COUNT EMIT SWAP 1- REPEAT DROP ;
: PAGE ( -- ) $93 PUT ;
: ACCEPT ( address room -- u ) 0 MAX {HOST_WANTS_LINE} READ-CONSOLE 0 MAX ;
: KEY ( -- char )
  {HOST_CONSOLE} HOST? IF {HOLD_START} DUP 1 {HOST_WANTS_KEY} ASK-HOST DROP C@ EXIT THEN
  BEGIN 0 {GETIN} KERNAL ?DUP UNTIL >ASCII ;

VARIABLE BASE
: DECIMAL ( -- ) 10 BASE ! ;
: HEX ( -- ) 16 BASE ! ;
: <# ( -- ) {HOLD_END} HELD ! ;
: HOLD ( char -- )
  HELD @ 1- DUP {HOLD_START} {HOLD_END} WITHIN 0= ABORT" pictured number too long"  DUP HELD ! C! ;
: # ( ud -- ud' )
  0 BASE @ UM/MOD >R BASE @ UM/MOD SWAP  DUP 9 > 7 AND + [CHAR] 0 + HOLD  R> ;
: #S ( ud -- 0 0 ) BEGIN # 2DUP OR 0= UNTIL ;
: SIGN ( n -- ) 0< IF [CHAR] - HOLD THEN ;
: #> ( ud -- address u ) 2DROP HELD @ {HOLD_END} OVER - ;
: D.R ( d width -- ) >R TUCK DABS <# #S ROT SIGN #> R> OVER - SPACES TYPE ;
: D. ( d -- ) 0 D.R SPACE ;
: .R ( n width -- ) >R S>D R> D.R ;
: U.R ( u width -- ) 0 SWAP D.R ;
: . ( n -- ) S>D D. ;
: U. ( u -- ) 0 D. ;
: ? ( address -- ) @ . ;
: .S ( -- ) ." <" DEPTH 0 .R ." > "  DEPTH BEGIN ?DUP WHILE DUP PICK . 1- REPEAT ;

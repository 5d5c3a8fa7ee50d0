\ Where text comes from: the console, the host's script, files on drive 8, and strings.

VARIABLE >IN
PRIVATE
VARIABLE TEXT       VARIABLE TEXT-LENGTH
VARIABLE LEVEL      \ 0 for the console and the script, then one more for each open file
VARIABLE RECORD     \ that level's record
VARIABLE IN-STRING  \ EVALUATE is at work
VARIABLE IN-SCRIPT
8 CONSTANT DRIVE

: SET-LEVEL ( n -- ) DUP LEVEL ! {SOURCE_SIZE} * {SOURCES} + RECORD ! ;
: FIELD ( offset -- address ) RECORD @ + ;
: LINE# ( -- address ) {HOST_SOURCE_LINE} FIELD ;
: FILE-NAME ( -- counted ) {HOST_SOURCE_NAME} FIELD ;
: LINE-BUFFER ( -- address ) {HOST_SOURCE_TEXT} FIELD ;
: NEW-SOURCE ( -- ) 0 FIELD {HOST_SOURCE_TEXT} ERASE ;
: SET-TEXT ( address u -- ) TEXT-LENGTH ! TEXT ! 0 >IN ! ;
: CHANNEL ( -- n ) LEVEL @ 1+ ;   \ the logical file and its secondary address; 0 and 1 are LOAD's and SAVE's

: RESET-CHANNELS ( -- ) 0 {CLRCHN} KERNAL DROP ;
: CLOSE-FILE ( -- ) RESET-CHANNELS CHANNEL {CLOSE} KERNAL DROP  LEVEL @ 1- SET-LEVEL ;
: CLOSE-FILES ( -- ) BEGIN LEVEL @ WHILE CLOSE-FILE REPEAT ;
: UNREADABLE ( -- )
  FILE-NAME COUNT CULPRIT 2!  CLOSE-FILE  S" drive 8 cannot read " FAIL-ON ;

\ Letters of either case are unshifted in a file's name.
: OPEN-FILE ( address u -- )
  LEVEL @ {SOURCE_COUNT-1} = ABORT" files are nested too deeply"
  DUP 1 {HOST_NAME_SIZE+1} WITHIN 0= ABORT" a file name is missing or too long"
  LEVEL @ 1+ SET-LEVEL NEW-SOURCE  FILE-NAME PLACE
  FILE-NAME C@ 0 DO FILE-NAME 1+ I + C@ UPPER LINE-BUFFER I + C! LOOP
  FILE-NAME C@ LINE-BUFFER DUP 8 RSHIFT {SETNAM} SYS 2DROP 2DROP
  CHANNEL DRIVE CHANNEL {SETLFS} SYS 2DROP 2DROP
  0 0 0 {OPEN} SYS IF UNREADABLE THEN DROP 2DROP ;

: FILE-BYTE ( -- byte | -1 )
  {SOURCE_ENDED} FIELD @ IF -1 EXIT THEN
  0 {CHRIN} KERNAL  0 {READST} KERNAL ?DUP IF
    {ST_END} <> IF UNREADABLE THEN  TRUE {SOURCE_ENDED} FIELD !
  THEN ;

\ Dropping byte-order marks and zeros makes UTF-16 plain. PETSCII's shifted letters are letters too.
: ADD-BYTE ( u byte -- u' )
  DUP 0= IF DROP EXIT THEN
  DUP $80 AND IF
    OVER 0= OVER $BB $C0 WITHIN 2 PICK $EE > OR AND IF DROP EXIT THEN
    DUP $C1 $DB WITHIN IF $80 - THEN
  THEN
  OVER {HOST_LINE_SIZE} = IF S" the line is too long" 0 0 CULPRIT 2! FAIL-ON THEN
  OVER LINE-BUFFER + C! 1+  FALSE {SOURCE_AFTER_CR} FIELD ! ;
: ENDS-LINE? ( byte -- flag )
  DUP 10 = {SOURCE_AFTER_CR} FIELD @ AND 0=  SWAP 13 = {SOURCE_AFTER_CR} FIELD ! ;
: FILE-LINE ( -- u | -1 )
  {SOURCE_ENDED} FIELD @ IF -1 EXIT THEN
  0 CHANNEL 0 {CHKIN} SYS IF UNREADABLE THEN DROP 2DROP
  1 LINE# +!
  0 BEGIN FILE-BYTE
    DUP 0< IF DROP TRUE ELSE DUP 10 = OVER 13 = OR IF ENDS-LINE? ELSE ADD-BYTE FALSE THEN THEN
  UNTIL RESET-CHANNELS ;

: NEXT-LINE ( -- u | -1 )
  LEVEL @ IF FILE-LINE EXIT THEN
  LINE-BUFFER {HOST_LINE_SIZE}
  IN-SCRIPT @ IF {HOST_WANTS_SCRIPT} ASK-HOST ELSE NEW-SOURCE {HOST_WANTS_COMMAND} READ-CONSOLE THEN ;
: REST ( -- address u ) SOURCE >IN @ 2DUP U< IF DROP DUP THEN /STRING ;
: TAKE ( address u char -- address u' )
  >R OVER SWAP R> SCAN  0<> OVER SWAP - TEXT @ - >IN !  OVER - ;

PUBLIC
: SOURCE ( -- address u ) TEXT @ TEXT-LENGTH @ ;
: REFILL ( -- flag )
  IN-STRING @ IF FALSE EXIT THEN
  NEXT-LINE DUP 0< IF DROP FALSE ELSE LINE-BUFFER SWAP SET-TEXT TRUE THEN ;
: PARSE ( char -- address u ) REST ROT TAKE ;
: PARSE-NAME ( -- address u ) REST BL SKIP BL TAKE ;
: WORD ( char -- counted ) >R REST R@ SKIP R> TAKE 255 MIN {WORD_BUFFER} PLACE {WORD_BUFFER} ;
: CHAR ( -- char ) NAME DROP C@ ;
: \ ( -- ) TEXT-LENGTH @ >IN ! ; IMMEDIATE
: .( ( -- ) [CHAR] ) PARSE TYPE ; IMMEDIATE

\ In a file, a comment may run over several lines.
: ( ( -- )
  BEGIN [CHAR] ) PARSE + SOURCE + =  LEVEL @ IN-SCRIPT @ OR AND WHILE REFILL 0= UNTIL THEN ; IMMEDIATE

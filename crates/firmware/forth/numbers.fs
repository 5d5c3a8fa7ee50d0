\ Stack words, arithmetic and memory. Division is floored.

0 CONSTANT 0        0 CONSTANT FALSE        -1 CONSTANT TRUE        32 CONSTANT BL

: NIP ( x y -- y ) SWAP DROP ;
: TUCK ( x y -- y x y ) SWAP OVER ;
: 2SWAP ( d1 d2 -- d2 d1 ) ROT >R ROT R> ;
: DSWAP ( d1 d2 -- d2 d1 ) 2SWAP ;
: 2OVER ( d1 d2 -- d1 d2 d1 ) 3 PICK 3 PICK ;

: > ( n1 n2 -- flag ) SWAP < ;
: U> ( u1 u2 -- flag ) SWAP U< ;
: <> ( x y -- flag ) = 0= ;
: 0<> ( x -- flag ) 0= 0= ;
: 0> ( n -- flag ) 0 SWAP < ;
: WITHIN ( x low high -- flag ) OVER - >R - R> U< ;
: MIN ( n1 n2 -- n ) 2DUP > IF SWAP THEN DROP ;
: MAX ( n1 n2 -- n ) 2DUP < IF SWAP THEN DROP ;

: 2+ ( x -- x+2 ) 1+ 1+ ;
: 4+ ( x -- x+4 ) 4 + ;
: INVERT ( x -- y ) TRUE XOR ;
: NEGATE ( n -- -n ) 0 SWAP - ;
: ABS ( n -- u ) DUP 0< IF NEGATE THEN ;
: S>D ( n -- d ) DUP 0< ;
: S-D ( n -- d ) S>D ;
: DNEGATE ( d -- -d ) INVERT SWAP INVERT SWAP 1 0 D+ ;
: DABS ( d -- ud ) DUP 0< IF DNEGATE THEN ;
: LSHIFT ( x u -- y ) BEGIN DUP WHILE SWAP 2* SWAP 1- REPEAT DROP ;
: RSHIFT ( x u -- y ) BEGIN DUP WHILE SWAP 2/ $7FFF AND SWAP 1- REPEAT DROP ;

: * ( x y -- xy ) UM* DROP ;
: M* ( n1 n2 -- d ) 2DUP XOR >R ABS SWAP ABS UM* R> 0< IF DNEGATE THEN ;
: SM/REM ( d n -- remainder quotient )
  2DUP XOR >R OVER >R  ABS >R DABS R> UM/MOD
  R> 0< IF SWAP NEGATE SWAP THEN  R> 0< IF NEGATE THEN ;
: FM/MOD ( d n -- remainder quotient )
  DUP >R SM/REM  OVER DUP 0<> SWAP R@ XOR 0< AND IF 1- SWAP R@ + SWAP THEN  R> DROP ;
: /MOD ( n1 n2 -- remainder quotient ) >R S>D R> FM/MOD ;
: / ( n1 n2 -- quotient ) /MOD NIP ;
: MOD ( n1 n2 -- remainder ) /MOD DROP ;
: */MOD ( n1 n2 n3 -- remainder quotient ) >R M* R> FM/MOD ;
: */ ( n1 n2 n3 -- quotient ) */MOD NIP ;

: CELL+ ( address -- address' ) 2+ ;
: ALIGNED ( address -- address' ) 1+ -2 AND ;
: +! ( n address -- ) TUCK @ + SWAP ! ;
: 2! ( d address -- ) TUCK ! 2+ ! ;
: 2@ ( address -- d ) DUP 2+ @ SWAP @ ;
: D! ( d address -- ) 2! ;
: D@ ( address -- d ) 2@ ;
: COUNT ( counted -- address u ) DUP 1+ SWAP C@ ;
: /STRING ( address u n -- address' u' ) ROT OVER + ROT ROT - ;
: CMOVE> ( from to u -- ) BEGIN ?DUP WHILE 1- >R  OVER R@ + C@ OVER R@ + C!  R> REPEAT 2DROP ;
: MOVE ( from to u -- ) >R 2DUP SWAP - R@ U< IF R> CMOVE> ELSE R> CMOVE THEN ;
: FILL ( address u char -- ) OVER IF 2 PICK C! OVER 1+ SWAP 1- CMOVE ELSE DROP 2DROP THEN ;
: ERASE ( address u -- ) 0 FILL ;
{PAD_START} CONSTANT PAD

PRIVATE
: PLACE ( address u counted -- ) 2DUP 2>R 1+ SWAP MOVE 2R> C! ;
PUBLIC
: 2>R ( x y -- ) ( R: -- x y ) R> ROT >R SWAP >R >R ; COMPILE-ONLY
: 2R> ( -- x y ) ( R: x y -- ) R> R> R> SWAP ROT >R ; COMPILE-ONLY

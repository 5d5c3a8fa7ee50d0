\ The sieve of Eratosthenes over 8191 odd numbers, timed by CIA 2 in cycles.

8191 CONSTANT SIZE
CREATE FLAGS SIZE ALLOT

: SIEVE ( -- primes )
  FLAGS SIZE 1 FILL
  0 SIZE 0 DO
    FLAGS I + C@ IF
      I 2* 3 +  DUP I +
      BEGIN DUP SIZE < WHILE 0 OVER FLAGS + C! OVER + REPEAT
      2DROP 1+
    THEN
  LOOP ;

\ Timer B counts timer A's underflows.
: START ( -- ) -1 $DD04 !  -1 $DD06 !  $51 $DD0F C!  $11 $DD0E C! ;
: STOP ( -- cycles ) 0 $DD0E C!  $DD04 @ INVERT $DD06 @ INVERT ;

: MAIN START SIEVE STOP ROT . ." primes in " D. ." cycles" CR ;
MAIN

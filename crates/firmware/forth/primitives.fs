\ The names of the words that are written in assembly.

CODE EXECUTE execute        CODE NOP next
CODE EXIT exit COMPILE-ONLY
CODE LIT literal COMPILE-ONLY
CODE BRANCH branch COMPILE-ONLY
CODE 0BRANCH branch_if_zero COMPILE-ONLY

CODE DROP drop              CODE DUP dup                CODE ?DUP dup_if
CODE SWAP swap              CODE OVER over              CODE ROT rot
CODE PICK pick              CODE ROLL roll              CODE DEPTH depth
CODE 2DROP two_drop         CODE DDROP two_drop
CODE 2DUP two_dup           CODE DDUP two_dup
CODE >R to_r                CODE R> r_from              CODE R@ r_fetch

CODE I r_fetch COMPILE-ONLY
CODE I' second_r COMPILE-ONLY
CODE J third_r COMPILE-ONLY
CODE LEAVE leave COMPILE-ONLY
CODE UNLOOP unloop COMPILE-ONLY

CODE + plus                 CODE - minus                CODE D+ d_plus
CODE 1+ one_plus            CODE CHAR+ one_plus         CODE 1- one_minus
CODE 2* two_star            CODE CELLS two_star         CODE 2/ two_slash
CODE UM* um_star            CODE U* um_star             CODE CHARS next
CODE UM/MOD um_slash_mod    CODE U/MOD um_slash_mod
CODE AND bit_and            CODE OR bit_or              CODE XOR bit_xor
CODE 0= zero_equals         CODE NOT zero_equals        CODE 0< zero_less
CODE = equals               CODE < less                 CODE U< u_less

CODE @ fetch                CODE ! store
CODE C@ c_fetch             CODE C! c_store             CODE CMOVE c_move
CODE SYS call

PRIVATE
CODE (DO) do                CODE (LOOP) loop            CODE (+LOOP) plus_loop
CODE SCAN scan              CODE SKIP skip              CODE SEARCH search
CODE UPPER to_upper         CODE PUT put_petscii        CODE TO-BASIC to_basic
CODE RETURN-MARK return_mark
CODE EMPTY-STACK empty_stack
CODE EMPTY-RETURN-STACK empty_return_stack

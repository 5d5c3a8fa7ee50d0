; Breadbin Forth: a direct-threaded 16-bit Forth. An ordinary program that calls only the KERNAL's jump table.
;
; X is the data stack pointer throughout. A primitive may change A and Y, and ends with JMP next.
; A routine's inputs and outputs are its stack effect, in Forth's notation.
; The words' names, and everything that is not a primitive, are in the .fs files beside this one.

!source "memory_map.s"
!source "forth/layout.s"

* = $0801
        !word +, 10             ; 10 SYS2061
        !text $9e, "2061", 0
+       !word 0
        jmp start

; The mailbox through which `breadbin forth` hands over text. On a real C64 HOST_MODE is 0 and it is never used.
HOST_MODE    !word 0            ; HOST_* bits
HOST_FAILED  !word 0            ; an error has been reported
HOST_REQUEST !word 0            ; HOST_WANTS_*; the host clears it when it has answered
HOST_BUFFER  !word 0            ; where the text is to go
HOST_LENGTH  !word 0            ; the room there; then the text's length, or -1 if there is no more

!source "forth/inner.s"
!source "forth/stack.s"
!source "forth/arithmetic.s"
!source "forth/memory.s"
!source "forth/loops.s"
!source "forth/kernal.s"
!source "forth/words.generated.s"

; The way to the KERNAL, and to any other machine code.

; ( a x y address -- a x y carry ) Calls a subroutine with these registers, and the carry clear.
call    +need 4
        +get 0, pointer
        stx saved_x
        ldy LO + 1,x
        lda LO + 3,x
        pha
        lda LO + 2,x
        tax
        pla
        clc
        jsr @go
        stx other
        ldx saved_x
        sta LO + 3,x
        lda other
        sta LO + 2,x
        tya
        sta LO + 1,x
        lda #0
        sta HI + 3,x
        sta HI + 2,x
        sta HI + 1,x
        bcs +
        jmp put_false
+       jmp put_true
@go     jmp (pointer)

; ( code -- ) Prints a PETSCII code. CHROUT keeps X.
put_petscii
        +need 1
        lda LO,x
        inx
        jsr CHROUT
        jmp next

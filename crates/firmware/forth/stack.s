; Moving cells on and between the stacks.

; ( x y -- )
two_drop
        +need 2
        inx
; ( x -- )
drop    +need 1
        inx
        jmp next

; ( x -- x x | 0 )
dup_if  +need 1
        lda LO,x
        ora HI,x
        bne dup
        jmp next

; ( x -- x x )
dup     +need 1
        +grow
        +copy 1, 0
        jmp next

; ( x y -- x y x y )
two_dup +need 2
        +grow
        +copy 2, 0
; ( x y -- x y x )
over    +need 2
        +grow
        +copy 2, 0
        jmp next

; ( x y z -- y z x )
rot     +need 3
        +get 2, pointer
        +copy 1, 2
        jmp sink

; ( x y -- y x )
swap    +need 2
        +get 1, pointer
; Moves the top cell down one, and puts pointer on top.
sink    +copy 0, 1
; Replaces the top cell with pointer.
put_pointer
        lda pointer
        sta LO,x
        lda pointer + 1
        sta HI,x
        jmp next

; In: u on top. Out: Y = the index of the cell u below the one under it, which pointer holds.
reach   +need 2
        txa
        sec
        adc LO,x
        tay
        bcs +
        cpy #EMPTY
        beq +
        lda HI,x
        bne +
        lda LO,y
        sta pointer
        lda HI,y
        sta pointer + 1
        rts
+       jmp underflow

; ( xu ... x0 u -- xu ... x0 xu )
pick    jsr reach
        jmp put_pointer

; ( xu ... x0 u -- ... x0 xu )
roll    jsr reach
        inx
        stx saved_x
-       cpy saved_x
        beq put_pointer
        dey
        lda LO,y
        sta LO + 1,y
        lda HI,y
        sta HI + 1,y
        jmp -

; ( -- n )
depth   txa
        eor #EMPTY
; ( -- byte ) In: A.
push_byte
        +grow
; ( x -- byte ) In: A.
put_byte
        sta LO,x
        lda #0
        sta HI,x
        jmp next

; ( -- n ) The return stack's pointer.
return_mark
        lda rp
        jmp push_byte

; ( ... -- )
empty_stack
        ldx #EMPTY
        jmp next

; ( R: ... -- )
empty_return_stack
        lda #EMPTY
        sta rp
        jmp next

; ( x -- ) ( R: -- x )
to_r    +need 1
        jsr move_to_r
        jmp next

; The same as a subroutine, for a stack known not to be empty.
move_to_r
        +grow_return
        lda LO,x
        sta RETURN_LO,y
        lda HI,x
        sta RETURN_HI,y
        inx
        rts

; ( -- x ) ( R: x -- )
r_from  +need_return 1
        inc rp
        bne push_return         ; always

; ( -- x ) ( R: x y z -- x y z )
third_r +need_return 3
        iny
        iny
        bne push_return         ; always

; ( -- x ) ( R: x y -- x y )
second_r
        +need_return 2
        iny
        bne push_return         ; always

; ( -- x ) ( R: x -- x )
r_fetch +need_return 1
; ( -- x ) In: Y = x's index in the return stack.
push_return
        +grow
        lda RETURN_LO,y
        sta LO,x
        lda RETURN_HI,y
        sta HI,x
        jmp next

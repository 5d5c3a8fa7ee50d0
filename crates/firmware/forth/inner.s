; Starting, stopping, and the inner interpreter.

; Entered by SYS. A second RUN finds the dictionary as it was left.
start   tsx
        stx basic_stack
        lda #WITHOUT_BASIC
        sta R6510
        ldx #next_end - next_routine - 1
-       lda next_routine,x
        sta next,x
        dex
        bpl -
        ldx #EMPTY
        stx rp
        jmp forth_COLD

; ( -- ) Returns to BASIC.
to_basic
        lda #WITH_BASIC
        sta R6510
        ldx basic_stack
        txs
        rts

basic_stack !byte 0

; Runs the next cell. It lives in the zero page, where the JMP's operand is ip itself.
next_routine
!pseudopc next {
        inc ip
        inc ip
        beq +
-       jmp ($0000)
+       inc ip + 1
        bne -
}
next_end

; The faults empty both stacks and hand their number to FAULT.
underflow
        lda #FAULT_UNDERFLOW
        beq fault
overflow
        lda #FAULT_OVERFLOW
        bne fault
return_underflow
        lda #FAULT_RETURN_UNDERFLOW
        bne fault
return_overflow
        lda #FAULT_RETURN_OVERFLOW
        bne fault
division_by_zero
        lda #FAULT_DIVISION
fault   ldx basic_stack
        txs
        ldx #EMPTY
        stx rp
        dex
        sta LO,x
        lda #0
        sta HI,x
        jmp forth_FAULT

; Saves ip, and points it to the thread after a code field. In: that field's return address on the 6502's stack.
!macro nest {
        +grow_return
        lda ip
        sta RETURN_LO,y
        lda ip + 1
        sta RETURN_HI,y
        pla
        sta ip
        pla
        sta ip + 1
}

; The code of a colon definition.
enter   +nest
        jmp next

; The code after DOES>. In: its own return address, and under that the child's. ( -- body )
enter_does
        +nest
; The code of a word made by CREATE. ( -- body )
push_body
        +grow
        pla
        clc
        adc #2
        sta LO,x
        pla
        adc #0
        sta HI,x
        jmp next

; The code of a constant. ( -- x )
push_constant
        pla
        sta pointer
        pla
        sta pointer + 1
        +grow
        ldy #2
        lda (pointer),y
        sta LO,x
        iny
        lda (pointer),y
        sta HI,x
        jmp next

; ( R: address -- )
exit    +need_return 1
        lda RETURN_LO,y
        sta ip
        lda RETURN_HI,y
        sta ip + 1
        inc rp
        jmp next

; ( token -- )
execute +need 1
        +get 0, pointer
        inx
        jmp (pointer)

; ( -- x ) Pushes the cell in line.
literal +skip
        +grow
        ldy #0
        lda (ip),y
        sta LO,x
        iny
        lda (ip),y
        sta HI,x
        jmp next

; ( flag -- ) Goes to the address in line if the flag is 0.
branch_if_zero
        +need 1
        inx
        lda LO - 1,x
        ora HI - 1,x
        beq branch

        +skip
        jmp next

; ( -- ) Goes to the address in line.
branch  ldy #2
        lda (ip),y
        sta pointer
        iny
        lda (ip),y
        sta ip + 1
        lda pointer
        sta ip
        jmp run_cell

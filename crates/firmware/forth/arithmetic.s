; Arithmetic, logic and comparisons. A double number has its high cell on top.

; Replaces two cells with the second OP the top, for an opcode of the form OP absolute,X.
!macro combine .opcode {
        lda LO + 1,x
        !byte .opcode
        !word LO
        sta LO + 1,x
        lda HI + 1,x
        !byte .opcode
        !word HI
        sta HI + 1,x
        inx
        jmp next
}
ORA_INDEXED = $1d
AND_INDEXED = $3d
EOR_INDEXED = $5d
ADC_INDEXED = $7d
SBC_INDEXED = $fd

; ( x y -- x+y ) A passed check leaves the carry clear.
plus    +need 2
        +combine ADC_INDEXED

; ( x y -- x-y )
minus   +need 2
        sec
        +combine SBC_INDEXED

; ( x y -- z )
bit_and +need 2
        +combine AND_INDEXED

; ( x y -- z )
bit_or  +need 2
        +combine ORA_INDEXED

; ( x y -- z )
bit_xor +need 2
        +combine EOR_INDEXED

; ( x -- x+1 )
one_plus
        +need 1
        inc LO,x
        bne +
        inc HI,x
+       jmp next

; ( x -- x-1 )
one_minus
        +need 1
        lda LO,x
        bne +
        dec HI,x
+       dec LO,x
        jmp next

; ( x -- 2x )
two_star
        +need 1
        asl LO,x
        rol HI,x
        jmp next

; ( n -- n/2 ) Rounds down.
two_slash
        +need 1
        lda HI,x
        asl
        ror HI,x
        ror LO,x
        jmp next

; ( d1 d2 -- d1+d2 )
d_plus  +need 4
        lda LO + 3,x
        adc LO + 1,x
        sta LO + 3,x
        lda HI + 3,x
        adc HI + 1,x
        sta HI + 3,x
        +copy 0, 1
        inx
        +combine ADC_INDEXED

; ( u1 u2 -- ud ) The multiplier is shifted out as the product's low cell is shifted in.
um_star +need 2
        +get 0, other
        lda #0
        sta pointer
        sta pointer + 1
        ldy #17
        clc
@bit    ror pointer + 1
        ror pointer
        ror HI + 1,x
        ror LO + 1,x
        dey
        beq @done
        bcc @bit
        clc
        lda pointer
        adc other
        sta pointer
        lda pointer + 1
        adc other + 1
        sta pointer + 1
        jmp @bit
@done   jmp put_pointer

; ( ud u -- remainder quotient ) The dividend's low cell is shifted out as the quotient is shifted in.
um_slash_mod
        +need 3
        +get 0, other
        ora other
        bne +
        jmp division_by_zero
+       inx
        +get 1, pointer
        +copy 0, 1
        lda #16
        sta count
@bit    asl pointer
        rol pointer + 1
        rol LO + 1,x
        rol HI + 1,x
        ror count + 1           ; the remainder's 17th bit
        sec
        lda LO + 1,x
        sbc other
        tay
        lda HI + 1,x
        sbc other + 1
        bcs @fits
        bit count + 1
        bpl @on
@fits   sta HI + 1,x
        tya
        sta LO + 1,x
        inc pointer
@on     dec count
        bne @bit
        jmp put_pointer

; ( x -- flag )
zero_equals
        +need 1
        lda LO,x
        ora HI,x
        beq put_true
        bne put_false

; ( n -- flag )
zero_less
        +need 1
        lda HI,x
        bmi put_true
        bpl put_false

; ( x y -- flag )
equals  +need 2
        inx
        lda LO,x
        cmp LO - 1,x
        bne put_false
        lda HI,x
        cmp HI - 1,x
        bne put_false
; ( x -- -1 )
put_true
        lda #$ff
        bne put_flag

; ( u1 u2 -- flag )
u_less  +need 2
        inx
        lda LO,x
        cmp LO - 1,x
        lda HI,x
        sbc HI - 1,x
        bcc put_true
; ( x -- 0 )
put_false
        lda #0
put_flag
        sta LO,x
        sta HI,x
        jmp next

; ( n1 n2 -- flag )
less    +need 2
        inx
        lda LO,x
        cmp LO - 1,x
        lda HI,x
        sbc HI - 1,x
        bvc +
        eor #$80
+       bmi put_true
        bpl put_false

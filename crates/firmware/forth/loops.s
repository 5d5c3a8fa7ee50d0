; Counted loops. The return stack holds the limit, and the index on top of it.
;
; LEAVE makes the index equal to the limit, so a loop ends not only when a step crosses from limit - 1 to limit, or
; back, but also when it starts from the limit.

; ( limit index -- ) ( R: -- limit index )
do      +need 2
        inx
        jsr move_to_r
        dex
        dex
        jsr move_to_r
        inx
        jmp next

; ( -- ) Steps by 1, and goes to the address in line unless the loop has ended.
loop    +need_return 2
        lda RETURN_LO + 1,y
        sec
        sbc RETURN_LO,y
        cmp #2
        bcs @step               ; the usual case: the low bytes alone show that the limit is not near
        lda #1
        +grow
        sta LO,x
        lda #0
        sta HI,x
        beq plus_loop
@step   lda RETURN_LO,y
        clc
        adc #1
        sta RETURN_LO,y
        bcc +
        lda RETURN_HI,y
        adc #0
        sta RETURN_HI,y
+       jmp branch

; ( n -- ) The same with a step of n.
plus_loop
        +need 1
        +need_return 2
        inx
        sec
        lda RETURN_LO,y
        sbc RETURN_LO + 1,y
        sta other
        lda RETURN_HI,y
        sbc RETURN_HI + 1,y
        sta other + 1
        ora other
        beq @end
        clc                     ; the limit is crossed if index - limit wraps round
        lda other
        adc LO - 1,x
        lda other + 1
        adc HI - 1,x
        ror
        eor HI - 1,x
        bmi @end
        clc
        lda RETURN_LO,y
        adc LO - 1,x
        sta RETURN_LO,y
        lda RETURN_HI,y
        adc HI - 1,x
        sta RETURN_HI,y
        jmp branch
@end    +skip
; ( R: limit index -- )
unloop  +need_return 2
        inc rp
        inc rp
        jmp next

; ( R: limit index -- limit limit )
leave   +need_return 2
        lda RETURN_LO + 1,y
        sta RETURN_LO,y
        lda RETURN_HI + 1,y
        sta RETURN_HI,y
        jmp next

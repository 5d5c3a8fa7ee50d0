; Moving numbers between FAC, ARG and memory; rounding, signs and comparison.

; ARG = the number at A/Y. Out: INDEX = its address; A = FAC's exponent, with the flags.
; It stands first in the KERNAL's socket because programs tell that ROM from RAM by finding $85 here.
* = $e000
load_arg
        +store_word INDEX
        ldy #0
        lda (INDEX),y : sta ARG
        iny
        lda (INDEX),y : sta ARGSGN
        ora #$80 : sta ARG + 1
        iny
        lda (INDEX),y : sta ARG + 2
        iny
        lda (INDEX),y : sta ARG + 3
        iny
        lda (INDEX),y : sta ARG + 4
        lda FAC
        rts

; FAC = the number at A/Y. Out: A = its exponent, with the flags. Keeps X.
!movable
load_fac
        +store_word INDEX
        ldy #0 : sty FACOV
        lda (INDEX),y : sta FAC
        iny
        lda (INDEX),y : sta FACSGN
        ora #$80 : sta FAC + 1
        iny
        lda (INDEX),y : sta FAC + 2
        iny
        lda (INDEX),y : sta FAC + 3
        iny
        lda (INDEX),y : sta FAC + 4
        lda FAC
        rts

; These round FAC and store it: in TEMPF1, TEMPF2 or TEMPF3, at X/Y, or at INDEX.
; Out: A = its exponent, with the flags.
!movable
store_temp1
        ldx #TEMPF1
        +skip_two
store_temp2
        ldx #TEMPF2
        +skip_two
store_temp3
        ldx #TEMPF3
        ldy #0
store_fac
        stx INDEX : sty INDEX + 1
store_fac_at_index
        bit FACOV
        bpl +
        jsr round_fac
+       ldy #0 : sty FACOV
        lda FAC : sta (INDEX),y
        iny
        lda FACSGN : ora #$7f : and FAC + 1 : sta (INDEX),y
        iny
        lda FAC + 2 : sta (INDEX),y
        iny
        lda FAC + 3 : sta (INDEX),y
        iny
        lda FAC + 4 : sta (INDEX),y
        lda FAC
        rts

; ARG = FAC, which is rounded first. Out: FACOV = 0; A = the exponent, with the flags.
!movable
fac_to_arg
        jsr round_fac
fac_to_arg_unrounded
        lda #0 : sta FACOV
        lda FACSGN : sta ARGSGN
        lda FAC + 4 : sta ARG + 4
        lda FAC + 3 : sta ARG + 3
        lda FAC + 2 : sta ARG + 2
        lda FAC + 1 : sta ARG + 1
        lda FAC : sta ARG
        rts

; FAC = ARG.
!movable
arg_to_fac
        lda #0 : sta FACOV
        lda ARGSGN : sta FACSGN
        lda ARG + 4 : sta FAC + 4
        lda ARG + 3 : sta FAC + 3
        lda ARG + 2 : sta FAC + 2
        lda ARG + 1 : sta FAC + 1
        lda ARG : sta FAC
        rts

; Rounds FAC's magnitude to 32 bits, halves upwards. FACOV's other seven bits stay, moved up by one:
; an assignment to an integer variable still takes them for a fraction. Keeps X and Y.
!movable
round_fac
        lda FAC
        beq rounded
        asl FACOV
        bcc rounded
; Adds one in the mantissa's last place. Keeps X and Y.
increment_mantissa
        inc FAC + 4
        bne rounded
        inc FAC + 3
        bne rounded
        inc FAC + 2
        bne rounded
        inc FAC + 1
        bne rounded
        sec
        jmp carry_into_exponent
rounded rts

; FAC = the number 0, down to the last byte. Keeps X and Y.
!movable
fac_clear
        lda #0 : sta VALTYP
        sta FAC + 1 : sta FAC + 2 : sta FAC + 3 : sta FAC + 4 : sta FACOV
; FAC = 0, with the mantissa left as it is.
fac_zero
        lda #0 : sta FAC : sta FACSGN
        rts

!movable
negate_fac
        lda FAC
        beq +
        lda #$ff : eor FACSGN : sta FACSGN
+       rts

* = $bc58
fn_abs  lsr FACSGN
        rts

; A = 1, 0 or $ff, with the flags, as FAC is greater than, equal to or less than the number at A/Y.
; FACOV rounds the last byte of the mantissa, but does not carry out of it.
!movable
compare_fac
        +store_word INDEX2
        ldy #0
        lda (INDEX2),y
        beq fac_sign
        tax
        iny
        lda (INDEX2),y
        eor FACSGN
        bmi sign_of_fac
        cpx FAC
        bne @differ
        lda (INDEX2),y
        ora #$80
-       cmp FAC,y
        bne @differ
        iny
        lda (INDEX2),y
        cpy #4
        bne -
        ldx #$7f
        cpx FACOV
        sbc FAC + 4
        beq signed
@differ ror                     ; bit 7: FAC's magnitude is the smaller
        eor FACSGN
        jmp sign_of_a
; A = 1, 0 or $ff, with the flags, by FAC's sign.
fac_sign
        lda FAC
        beq signed
sign_of_fac
        lda FACSGN
sign_of_a
        bmi +
        lda #1
        rts
+       lda #$ff
signed  rts

; Constants that programs use too.
* = $b1a5
float_least_integer     !byte $90, $80, $00, $00, $00   ; -32768
* = $b9bc
float_one               !byte $81, $00, $00, $00, $00
* = $baf9
float_ten               !byte $84, $20, $00, $00, $00
* = $bf11
float_half              !byte $80, $00, $00, $00, $00

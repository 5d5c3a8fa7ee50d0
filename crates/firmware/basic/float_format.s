; From a number to text. It is multiplied or divided by ten until it has nine digits before the point, and
; then rounded; V2's digits depend on those steps. Whole numbers would come through them unchanged, so
; they take a short cut.

SIGNIFICANT_DIGITS = 9
WEIGHT_SIZE = 4
TEXT_PLACE = STRNG2
DIGIT = INDEX

; Writes FAC as text, with a space or a minus first and a zero last. Out: A/Y = the text. Destroys FAC.
!movable
format_number
        ldy #1
; The same, starting at NUMBER_TEXT + Y. A/Y is NUMBER_TEXT + 1 in any case.
format_number_at
        lda #' '
        asl FACSGN
        bcc +
        lda #'-'
+       sta NUMBER_TEXT,y
        sty TEXT_PLACE
        lda #0 : sta FACSGN
        lda FAC
        cmp #BIAS + 30          ; below 2^29
        bcs +
        jsr is_whole
        +jcs format_whole
+       jsr scale_to_digits
        jsr fadd_half
        jsr fac_to_long
        jmp format_digits

!movable
format_whole
        jsr fac_to_long
        ldy TEXT_PLACE
        ldx #0
        lda FAC + 1 : ora FAC + 2
        bne @zeros
        ldx #WORD_WEIGHTS
@zeros  jsr next_digit
        cpx #CLOCK_WEIGHTS
        beq @put
        cmp #'0'
        beq @zeros
@put    jsr put_text
        cpx #CLOCK_WEIGHTS
        +jeq end_text
        jsr next_digit
        jmp @put

; Brings FAC to nine digits before the point. Out: SCALE = how many it had there, or minus the zeros after it.
!movable
scale_to_digits
        lda #SIGNIFICANT_DIGITS : sta SCALE
        lda FAC
        cmp #BIAS + 1
        bcs @large
        lda #0 : sta SCALE
        +point_at float_billion
        jsr fmul_memory
@large  +point_at float_most_digits
        jsr compare_fac
        bmi @small
        beq @done
        jsr divide_by_ten
        inc SCALE
        jmp @large
-       jsr multiply_by_ten
        dec SCALE
@small  lda FAC
        cmp #BIAS + 27          ; the exponent of float_least_digits
        bcc -
        +point_at float_least_digits
        jsr compare_fac
        bmi -
        beq -
@done   rts

; Writes the nine digits in FAC's mantissa, with the point where SCALE says or in exponential form.
!movable
format_digits
        ldy TEXT_PLACE
        lda #0 : sta EXPONENT
        ldx SCALE
        inx
        cpx #SIGNIFICANT_DIGITS + 2     ; from .01 to 999999999 there is no E
        bcc +
        dex : dex
        stx EXPONENT
        ldx #1 : stx SCALE
+       ldx #0
        lda SCALE
        bpl @digit
        lda #'.' : jsr put_text
        lda #'0' : jsr put_text
@digit  lda SCALE
        bne +
        lda #'.' : jsr put_text
+       dec SCALE
        cpx #CLOCK_WEIGHTS
        beq @trim
        jsr next_digit
        jsr put_text
        jmp @digit
@trim   lda NUMBER_TEXT,y
        dey
        cmp #'0'
        beq @trim
        cmp #'.'
        beq +
        iny
+       jmp format_exponent

!movable
format_exponent
        ldx EXPONENT
        beq end_text
        lda #'E' : jsr put_text
        lda #'+'
        inx : dex
        bpl +
        lda #0 : sec : sbc EXPONENT : tax
        lda #'-'
+       jsr put_text
        txa
        ldx #'0' - 1
        sec
-       inx
        sbc #10
        bcs -
        pha
        txa : jsr put_text
        pla
        adc #'0' + 10           ; C is clear
        jsr put_text
end_text
        lda #0 : jsr put_text
        +point_at NUMBER_TEXT + 1
        rts

; Writes A after NUMBER_TEXT + Y, and moves Y there. Keeps A, X and C.
!movable
put_text
        iny
        sta NUMBER_TEXT,y
        rts

; Takes the weight at digit_weights + X from FAC's mantissa as often as it will go.
; Out: A = that count as a digit; X = the next weight. Keeps Y.
!movable
next_digit
        lda #'0' - 1 : sta DIGIT
        sec
-       inc DIGIT
        lda FAC + 4 : sbc digit_weights + 3,x : sta FAC + 4
        lda FAC + 3 : sbc digit_weights + 2,x : sta FAC + 3
        lda FAC + 2 : sbc digit_weights + 1,x : sta FAC + 2
        lda FAC + 1 : sbc digit_weights,x : sta FAC + 1
        bcs -
        jsr add_weight
        inx : inx : inx : inx
        lda DIGIT
        rts

; Adds the weight at digit_weights + X to FAC's mantissa. Keeps X and Y.
!movable
add_weight
        clc
        lda FAC + 4 : adc digit_weights + 3,x : sta FAC + 4
        lda FAC + 3 : adc digit_weights + 2,x : sta FAC + 3
        lda FAC + 2 : adc digit_weights + 1,x : sta FAC + 2
        lda FAC + 1 : adc digit_weights,x : sta FAC + 1
        rts

!macro weight .value { !byte .value >> 24, (.value >> 16) & $ff, (.value >> 8) & $ff, .value & $ff }
WORD_WEIGHTS  = 4 * WEIGHT_SIZE                         ; from 10000 down
CLOCK_WEIGHTS = SIGNIFICANT_DIGITS * WEIGHT_SIZE        ; the jiffies in each digit of TI$

!movable
digit_weights
        !for .place, SIGNIFICANT_DIGITS - 1, 0 { +weight 10 ^ .place }
        +weight 10 * 60 * 60 * 60 : +weight 60 * 60 * 60
        +weight 10 * 60 * 60 : +weight 60 * 60
        +weight 10 * 60 : +weight 60

* = $bdb3
float_least_digits      !byte $9b, $3e, $bc, $1f, $fd   ; 99999999.9
float_most_digits       !byte $9e, $6e, $6b, $27, $fd   ; 999999999.25
float_billion           !byte $9e, $6e, $6b, $28, $00

; The machine as BASIC shows it: PEEK, POKE, WAIT, SYS, POS and the clock.

CLOCK_DIGITS = 6

!movable
fn_peek jsr fac_to_word
        sty INDEX : sta INDEX + 1
        ldy #0
        lda (INDEX),y
        tay
        jmp float_byte

* = $b824
do_poke jsr parse_address_and_byte
        txa
        sta (LINNUM),y
        rts

; WAIT address, mask [, bits to invert]
!movable
do_wait jsr parse_address_and_byte
        stx FORPNT
        ldx #0
        cmp #','
        bne +
        jsr parse_next_byte
+       jsr CHRGOT
        bne +                   ; a syntax error, which the statement loop reports
        ldy #0
-       txa
        eor (LINNUM),y
        and FORPNT
        beq -
+       rts

!movable
do_sys  jsr evaluate_number
        jsr fac_to_address
        jsr @call
        sta SAREG : stx SXREG : sty SYREG
        php
        pla : sta SPREG
        rts
@call   lda SPREG : pha
        ldy SYREG : ldx SXREG : lda SAREG
        plp
        jmp (LINNUM)

!movable
fn_pos  jsr cursor_column
        jmp byte_result

; FAC = the unsigned integer in its mantissa.
* = $af7e
float_unsigned_long
        ldx #BIAS + 32
        sec
        jmp float_mantissa
; FAC's mantissa = the jiffy clock.
read_clock
        jsr RDTIM
        sty FAC + 2 : stx FAC + 3 : sta FAC + 4
        ldy #0 : sty FAC + 1
        rts

; The value of TI$.
!movable
clock_string
        jsr read_clock
        ldx #CLOCK_WEIGHTS
-       jsr next_digit
        sta NUMBER_TEXT,y
        iny
        cpy #CLOCK_DIGITS
        bne -
        lda #0 : sta NUMBER_TEXT,y
        +point_at NUMBER_TEXT
        jmp string_at

; TI$ = the string in FAC. Nothing checks that it is a time of day.
!movable
set_clock
        jsr free_fac_string
        cmp #CLOCK_DIGITS
        bne @wrong
        jsr fac_clear
        ldx #CLOCK_WEIGHTS
        ldy #0
@digit  lda (INDEX),y
        sec : sbc #'0' - 1
        beq @wrong
        bcc @wrong
        sta COUNT
-       dec COUNT
        beq +
        jsr add_weight
        jmp -
+       inx : inx : inx : inx
        iny
        cpy #CLOCK_DIGITS
        bne @digit
        ldy FAC + 2 : ldx FAC + 3 : lda FAC + 4
        jmp SETTIM
@wrong  jmp illegal_quantity

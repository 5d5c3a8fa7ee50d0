; Addition and subtraction, in 40 bits. What is shifted out below those is lost.

!movable
fadd_half
        +point_at float_half
        jmp fadd_memory

; FAC = FAC + the signed byte in A.
!movable
fadd_byte
        pha
        jsr fac_to_arg
        pla
        jsr float_signed_byte
        jmp fadd

; FAC = the number at A/Y - FAC.
!movable
fsub_memory
        jsr load_arg
; FAC = ARG - FAC.
fsub    lda #$ff : eor FACSGN : sta FACSGN
        jmp fadd

; FAC = the number at A/Y + FAC. Out: INDEX = that address.
* = $b867
fadd_memory
        jsr load_arg
; FAC = ARG + FAC.
fadd    lda #0 : sta ARGOV
; The same with ARGOV as ARG's fifth byte.
fadd_extended
        lda FAC
        beq @take_arg
        ldx ARG
        beq @done
        sec : sbc ARG
        beq @aligned            ; C stays set: with equal exponents, a sum gains one in its 40th bit
        bcs @shift_arg
        stx FAC
        eor #$ff : tay : iny
        ldx #0
        lda FACOV
        jsr shift_right
        sta FACOV
        bcc @aligned
@shift_arg
        tay
        ldx #ARG - FAC
        lda ARGOV
        jsr shift_right
        sta ARGOV
@aligned
        lda FACSGN : eor ARGSGN
        +jmi subtract_mantissas
        lda FACOV : adc ARGOV : sta FACOV
        lda FAC + 4 : adc ARG + 4 : sta FAC + 4
        lda FAC + 3 : adc ARG + 3 : sta FAC + 3
        lda FAC + 2 : adc ARG + 2 : sta FAC + 2
        lda FAC + 1 : adc ARG + 1 : sta FAC + 1
        +jcs carry_into_exponent
@done   rts
@take_arg
        jmp take_arg

!movable
take_arg
        jsr arg_to_fac
        lda ARGOV : sta FACOV
        rts

; Takes in the 1 that a sum has carried out of the mantissa. C must be set.
!movable
carry_into_exponent
        ror FAC + 1 : ror FAC + 2 : ror FAC + 3 : ror FAC + 4 : ror FACOV
        inc FAC
        +jeq overflow
        rts

!movable
subtract_mantissas
        sec
        lda FACOV : sbc ARGOV : sta FACOV
        lda FAC + 4 : sbc ARG + 4 : sta FAC + 4
        lda FAC + 3 : sbc ARG + 3 : sta FAC + 3
        lda FAC + 2 : sbc ARG + 2 : sta FAC + 2
        lda FAC + 1 : sbc ARG + 1 : sta FAC + 1
        bcs +
        lda ARGSGN : sta FACSGN
        sec
        lda #0 : sbc FACOV : sta FACOV
        jsr negate_mantissa
+       jmp normalize

; The mantissa's four bytes = 0 - themselves, less one more if C is clear.
!movable
negate_mantissa
        ldx #0
        txa : sbc FAC + 4 : sta FAC + 4
        txa : sbc FAC + 3 : sta FAC + 3
        txa : sbc FAC + 2 : sta FAC + 2
        txa : sbc FAC + 1 : sta FAC + 1
        rts

; Shifts the mantissa at FAC + X right by Y bits. In and out: A = its fifth byte. Out: C clear.
!movable
shift_right
        cpy #5 * 8
        bcc +
        ldy #5 * 8
+       cpy #8
        bcc @bits
-       tya : sbc #8 : tay
        lda FAC + 4,x : pha
        lda FAC + 3,x : sta FAC + 4,x
        lda FAC + 2,x : sta FAC + 3,x
        lda FAC + 1,x : sta FAC + 2,x
        lda #0 : sta FAC + 1,x
        pla
        cpy #8
        bcs -
        bcc @bits
-       lsr FAC + 1,x : ror FAC + 2,x : ror FAC + 3,x : ror FAC + 4,x : ror
@bits   dey
        bpl -
        clc
        rts

; Shifts FAC's mantissa left until its top bit is set. The result is 0 if the exponent runs out, or if
; there are bits in FACOV alone.
!movable
normalize
        ldy FAC
        beq @zero
        lda FAC + 1
        bmi @done
        bne @bit
@byte   ora FAC + 2 : ora FAC + 3 : ora FAC + 4
        beq @zero
        cpy #8 + 1
        bcc @zero
        tya : sbc #8 : tay
        lda FAC + 2
        ldx FAC + 3 : stx FAC + 2
        ldx FAC + 4 : stx FAC + 3
        ldx FACOV : stx FAC + 4
        ldx #0 : stx FACOV
        tax
        beq @byte
        bmi @store
@bit    dey
        beq @zero
        asl FACOV : rol FAC + 4 : rol FAC + 3 : rol FAC + 2 : rol
        bpl @bit
@store  sta FAC + 1
        sty FAC
@done   rts
@zero   jmp fac_zero

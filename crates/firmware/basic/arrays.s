; Arrays lie from ARYTAB to STREND: a header (see ARRAY_SIZE), then the elements, with the first
; subscript changing fastest.

DEFAULT_BOUND = 11              ; an array that was not declared has subscripts 0 to 10
DECLARING = ENDCHR              ; bit 7: DIM is at work
OFFSET = RES                    ; a number of elements or of bytes
BOUND = RES + 2                 ; the size of one dimension

; DIM name(bounds), ...
!movable
do_dim
-       jsr parse_variable_name
        bcs @array
        jsr find_named_variable
        jmp @next
@array  ldx #$80
        jsr find_or_declare
@next   jsr CHRGOT
        beq +
        jsr expect_comma
        jmp -
+       rts

; Finds an element of the array VARNAM, which is made if it is new. TXTPTR is on the '('.
; Out: as for find_variable.
!movable
find_element
        ldx #0
; The same if X is 0. With $80, the subscripts are a new array's bounds. X counts them below that flag.
find_or_declare
@subscript
        txa : pha
        +push_word VARNAM
        jsr evaluate_next_number
        jsr fac_to_word
        tax
        +jmi illegal_quantity
        +pull_word VARNAM
        pla : tax
        inx
        tya : pha
        lda FAC_HI : pha
        +this_character
        cmp #','
        beq @subscript
        stx DECLARING
        txa : and #$7f : sta COUNT
        jsr expect_close
        jsr search_arrays
        bcs +
        jsr create_array
        jmp index_array
+       bit DECLARING
        bmi @again
        jmp index_array
@again  +fail ERROR_REDIMENSIONED

; Looks for the array VARNAM. Out: C set if it exists; LOWTR = it, or else STREND.
!movable
search_arrays
        lda ARYTAB : ldx ARYTAB + 1
@array  sta LOWTR : stx LOWTR + 1
        cmp STREND
        txa : sbc STREND + 1
        bcs @absent
        ldy #0
        lda (LOWTR),y
        iny
        cmp VARNAM
        bne +
        lda (LOWTR),y
        cmp VARNAM + 1
        beq @done
+       iny
        clc
        lda (LOWTR),y : adc LOWTR : pha
        iny
        txa : adc (LOWTR),y : tax
        pla
        bcc @array
@absent clc
@done   rts

; Pulls COUNT subscripts, and returns that element of the array at LOWTR as find_variable does.
!movable
index_array
        ldy #ARRAY_RANK
        lda (LOWTR),y
        cmp COUNT
        bne @wrong
        lda #0 : sta OFFSET : sta OFFSET + 1
@dimension
        iny
        lda (LOWTR),y : sta BOUND + 1
        iny
        lda (LOWTR),y : sta BOUND
        lda OFFSET : ora OFFSET + 1
        beq +
        jsr scale_offset
+       pla : sta INDEX + 1
        pla : tax
        cmp BOUND
        lda INDEX + 1 : sbc BOUND + 1
        bcs @wrong
        txa : adc OFFSET : sta OFFSET
        lda INDEX + 1 : adc OFFSET + 1 : sta OFFSET + 1
        dec COUNT
        bne @dimension
        jmp element_address
@wrong  jmp bad_subscript

; Returns element OFFSET of the array VARNAM at LOWTR, whose header ends at Y, as find_variable does.
!movable
element_address
        ldx #0
        lda VARNAM : and #$80 : sta INTFLG
        lda OFFSET + 1 : sta INDEX + 1
        lda OFFSET
        asl : rol INDEX + 1     ; twice, for an integer
        bit VARNAM
        bmi @sized
        bit VARNAM + 1
        bpl @float
        dex                     ; three times, for a string
        bmi +
@float  asl : rol INDEX + 1     ; five times
+       adc OFFSET : pha
        lda INDEX + 1 : adc OFFSET + 1 : sta INDEX + 1
        pla
@sized  stx VALTYP
        ldx INDEX + 1
        sty INDEX
        sec : adc INDEX
        bcc +
        inx
+       clc : adc LOWTR : sta VARPNT
        txa : adc LOWTR + 1 : sta VARPNT + 1
        tay
        lda VARPNT
        rts

; OFFSET = OFFSET * BOUND, or OUT OF MEMORY. Keeps Y and BOUND.
!movable
scale_offset
        +copy_word OFFSET, INDEX
        +copy_word BOUND, INDEX2
        lda #0 : sta OFFSET : sta OFFSET + 1
@bit    lsr INDEX + 1 : ror INDEX
        bcc +
        clc
        lda OFFSET : adc INDEX2 : sta OFFSET
        lda OFFSET + 1 : adc INDEX2 + 1 : sta OFFSET + 1
        bcs @full
+       lda INDEX : ora INDEX + 1
        beq +
        asl INDEX2 : rol INDEX2 + 1
        bcc @bit
@full   jmp out_of_memory
+       rts

; Makes the array VARNAM at LOWTR, which is STREND. Its COUNT subscripts are under the return address.
!movable
create_array
        jsr measure_array
        clc
        lda OFFSET : adc LOWTR : tax
        lda OFFSET + 1 : adc LOWTR + 1 : tay
        +jcs out_of_memory
        txa
        jsr require_memory
        +store_word STREND
        jsr clear_array
        jsr write_name
        iny
        lda OFFSET : sta (LOWTR),y
        iny
        lda OFFSET + 1 : sta (LOWTR),y
        iny
        lda COUNT : sta (LOWTR),y : sta CHARAC
        tsx
-       jsr next_bound
        iny
        lda BOUND + 1 : sta (LOWTR),y
        iny
        lda BOUND : sta (LOWTR),y
        dec CHARAC
        bne -
        rts

; OFFSET = the bytes that create_array needs.
!movable
measure_array
        ldx #2                  ; an element's size
        lda VARNAM
        bmi +
        inx
        lda VARNAM + 1
        bmi +
        ldx #FLOAT_SIZE
+       stx OFFSET
        lda #0 : sta OFFSET + 1
        ldy COUNT
        tsx : inx : inx
-       jsr next_bound
        jsr scale_offset
        dey
        bne -
        lda COUNT
        asl
        adc #ARRAY_BOUNDS
        adc OFFSET : sta OFFSET
        bcc +
        inc OFFSET + 1
        +jeq out_of_memory
+       rts

; BOUND = the size of a new array's dimension. X is a stack pointer two below its subscript, and moves
; on to the next. Keeps Y.
!movable
next_bound
        inx : inx
        lda #DEFAULT_BOUND : sta BOUND
        lda #0 : sta BOUND + 1
        bit DECLARING
        bpl +
        sec
        adc STACK + 2,x : sta BOUND
        lda #0 : adc STACK + 1,x : sta BOUND + 1
+       rts

; Zeroes OFFSET bytes at LOWTR.
!movable
clear_array
        +copy_word LOWTR, INDEX
        lda #0
        tay
        ldx OFFSET + 1
        beq @rest
-       sta (INDEX),y
        iny
        bne -
        inc INDEX + 1
        dex
        bne -
        beq @rest
-       sta (INDEX),y
        iny
@rest   cpy OFFSET
        bne -
        rts

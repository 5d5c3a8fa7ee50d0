; String values. A descriptor is a length and an address. The characters stay in the program if they
; come from there, and are otherwise in string memory, between FRETOP and MEMSIZ. A string that no
; variable owns has its descriptor on the stack TEMPST, and whoever uses it up frees it.

; Takes A bytes of string memory. Out: X/Y = FRESPC = their address. Keeps A.
!movable
allocate_string
        sta STRING_LENGTH
        jsr @try
        bcs @done
        jsr collect_garbage
        jsr @try
        bcs @done
        jmp out_of_memory
@try    sec
        lda FRETOP : sbc STRING_LENGTH : tax
        lda FRETOP + 1 : sbc #0 : tay
        bcc +
        cpx STREND
        sbc STREND + 1
+       rts
@done   stx FRETOP : sty FRETOP + 1
        stx FRESPC : sty FRESPC + 1
        lda STRING_LENGTH
        rts

; The same, and describes the bytes in NEW_STRING.
!movable
new_string
        jsr allocate_string
        sta NEW_STRING : stx NEW_STRING + 1 : sty NEW_STRING + 2
        rts

; Makes NEW_STRING a temporary string, and the current value.
!movable
push_new_string
        ldx TEMPPT
        cpx #TEMPST_END
        beq +
        stx FAC_STRING
        lda NEW_STRING : sta 0,x
        lda NEW_STRING + 1 : sta 1,x
        lda NEW_STRING + 2 : sta 2,x
        inx : inx : inx
        stx TEMPPT
        ldy #$ff : sty VALTYP
        iny : sty FAC_STRING + 1
        rts
+       +fail ERROR_TOO_COMPLEX

; Drops the descriptor at A/Y if it is the newest temporary one. Out: Z set if it was. Keeps X and Y.
!movable
pop_temporary
        cpy #0
        bne +
        adc #3 - 1              ; C is set
        cmp TEMPPT
        bne +
        sbc #3
        sta TEMPPT
        tya
+       rts

; Uses up the current value, which must be a string. Out: A = its length, X/Y = INDEX = its characters,
; which last until the next string is made.
* = $b6a3
free_string_value
        jsr require_string
free_fac_string
        +load_word FAC_STRING
; The same for the descriptor at A/Y.
free_string
        +store_word INDEX2
        jsr pop_temporary
        php
        jsr read_descriptor
        plp
        bne +
        cpx FRETOP              ; the lowest string's memory can be had back at once
        bne +
        cpy FRETOP + 1
        bne +
        pha
        +add_to_word FRETOP
        pla
+       ora #0
        rts

; A = the length, and X/Y = INDEX = the address, from the descriptor at INDEX2.
!movable
read_descriptor
        ldy #2
        lda (INDEX2),y : sta INDEX + 1
        dey
        lda (INDEX2),y : sta INDEX : tax
        dey
        lda (INDEX2),y
        ldy INDEX + 1
        rts

; Copies the string whose descriptor is at A/Y to FRESPC, and moves FRESPC past it.
!movable
append_string
        +store_word INDEX2
        jsr read_descriptor
; The same for A characters at INDEX.
append_characters
        tax
        beq +
        ldy #0
-       lda (INDEX),y : sta (FRESPC),y
        iny
        dex
        bne -
        tya : +add_to_word FRESPC
+       rts

; The current value = the string that starts with the quote at TXTPTR. Leaves TXTPTR after it.
!movable
string_literal
        lda #QUOTE : sta CHARAC : sta ENDCHR
        +load_word TXTPTR
        clc : adc #1
        bcc string_in_text
        iny
; The same for the characters from A/Y up to a zero, CHARAC or ENDCHR.
string_in_text
        jsr string_until
        +copy_word STRNG2, TXTPTR
        jmp CHRGOT

; The current value = the characters from A/Y up to a zero or a quote.
!movable
string_at
        ldx #QUOTE : stx CHARAC : stx ENDCHR
; The same up to a zero, CHARAC or ENDCHR. Out: STRNG2 = that character, or the one after a quote.
string_until
        +store_word STRNG1
        +store_word NEW_STRING + 1
        ldy #$ff
-       iny
        lda (STRNG1),y
        beq +
        cmp CHARAC
        beq +
        cmp ENDCHR
        bne -
+       sty NEW_STRING
        eor #$ff - QUOTE
        cmp #$ff                ; C is set by a quote alone
        tya : adc STRNG1 : sta STRNG2
        lda #0 : adc STRNG1 + 1 : sta STRNG2 + 1
        lda STRNG1 + 1
        and #$ff - (>BUF)        ; BUF and NUMBER_TEXT will be overwritten, so a string there is copied
        bne +
        tya
        jsr new_string
        +copy_word STRNG1, INDEX
        lda NEW_STRING
        jsr append_characters
+       jmp push_new_string

; Joins the current string to the operand after the "+" at TXTPTR.
!movable
concatenate
        +push_word FAC_STRING
        jsr operand
        jsr require_string
        +pull_word DSCPNT
        ldy #0
        lda (DSCPNT),y
        clc : adc (FAC_STRING),y
        +jcs string_too_long
        jsr new_string
        +load_word DSCPNT
        jsr append_string
        jsr free_fac_string
        jsr append_characters
        +load_word DSCPNT
        jsr free_string
        jmp push_new_string

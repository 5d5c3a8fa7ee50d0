; PRINT, PRINT# and CMD, and the output routines that everything else uses.

ZONE_WIDTH = 10

!movable
do_print_file
        jsr do_cmd
; Goes back to the keyboard and the screen.
release_channel
        jsr CLRCHN
        lda #0 : sta CHANNL
        rts

; CMD file [, items]
!movable
do_cmd  jsr parse_byte
        beq +
        jsr expect_comma
+       stx CHANNL
        jsr select_output
        jsr CHRGOT
        jmp do_print

; Prints FAC and a space, and goes on with PRINT.
!movable
print_number_item
        jsr format_number
        jsr print_text
        jsr print_space
print_more
        jsr CHRGOT
do_print
        +jeq print_newline
@item   cmp #';'
        beq @next
        cmp #','
        beq @zone
        cmp #TOKEN_TAB
        beq @move
        cmp #TOKEN_SPC
        beq @move
        jsr evaluate
        bit VALTYP
        bpl print_number_item
        jsr free_fac_string
        jsr print_characters
        jmp print_more
@move   jsr print_tab
        jmp @next
@zone   jsr print_to_zone
@next   jsr CHRGET
        bne @item
        rts

; Moves on to the next column that is a multiple of ten.
!movable
print_to_zone
        jsr cursor_column
        tya
        sec
-       sbc #ZONE_WIDTH
        bcs -
        eor #$ff
        tax
        inx
        jmp print_spaces

; TAB( or SPC(, whichever token is in A. Leaves TXTPTR on the ')'.
!movable
print_tab
        pha
        jsr parse_next_byte
        cmp #')'
        +jne syntax_error
        pla
        cmp #TOKEN_SPC
        beq print_spaces
        jsr cursor_column
        sty INDEX
        lda FAC_LO
        sec : sbc INDEX
        bcc +
        tax
; Prints X spaces.
print_spaces
        txa
        beq +
-       jsr print_space
        dex
        bne -
+       rts

; Y = the cursor's column, which is what counts even when the output goes to a file.
!movable
cursor_column
        sec
        jmp PLOT

; These four keep X and Y. On the screen, BASIC's own spaces only move the cursor.
* = $ab3b
print_space
        lda CHANNL
        beq +
        lda #' '
        +skip_two
+       lda #CURSOR_RIGHT
        +skip_two
print_question_mark
        lda #'?'
; Prints A, and keeps it.
print_character
        +at $ab47
        jsr CHROUT
        +jcs io_error
        rts

; Files numbered from 128 up get a line feed too.
!movable
print_newline
        lda #NEWLINE
        bit CHANNL
        bpl +
        jsr print_character
        lda #LINE_FEED
+       jmp print_character

; Prints the number A * 256 + X, with no spaces round it.
!movable
print_unsigned
        pha
        txa : tay
        pla
        jsr float_unsigned
; The same for FAC.
print_magnitude
        ldy #0
        jsr format_number_at
; Prints the text at A/Y, up to a zero or a quote.
print_text
        +store_word INDEX
        ldy #0
-       lda (INDEX),y
        beq +
        cmp #QUOTE
        beq +
        jsr print_character
        iny
        bne -
+       rts

; Prints A characters from INDEX.
!movable
print_characters
        tax
        beq +
        ldy #0
-       lda (INDEX),y
        jsr print_character
        iny
        dex
        bne -
+       rts

; LIST. While a line is listed, LOWTR is its address and Y the place in it, as IQPLOP's hooks expect.

LIST_PLACE = FORPNT             ; Y, while a keyword is spelled out

; LIST [first] [- [last]]
!movable
do_list
        jsr parse_line_number
        jsr find_line
        jsr CHRGOT
        beq +
        cmp #TOKEN_MINUS
        bne @wrong
        jsr CHRGET
        jsr parse_line_number
        bne @wrong
+       pla : pla               ; LIST ends at the prompt, even in a program
        lda LINNUM : ora LINNUM + 1
        bne +
        dec LINNUM : dec LINNUM + 1
+       jmp list_line
@wrong  jmp syntax_error

; Lists from the line at LOWTR up to line LINNUM.
!movable
list_line
        ldy #1
        sty VERBATIM
        lda (LOWTR),y
        beq @done
        jsr check_stop_key
        jsr print_newline
        ldy #2
        lda (LOWTR),y : tax
        iny
        stx INDEX
        lda LINNUM : cmp INDEX
        lda LINNUM + 1 : sbc (LOWTR),y
        bcc @done
        sty LIST_PLACE
        lda (LOWTR),y
        jsr print_unsigned
        lda #' '
        jmp list_last_letter
@done   jmp return_to_prompt

* = $a6ef
list_last_letter
        ldy LIST_PLACE
        and #$ff - LAST
; Prints A and goes on with the line.
list_character
        jsr print_character
        eor #QUOTE
        bne +
        lda #$80 : eor VERBATIM : sta VERBATIM
+       iny
        +jeq return_to_prompt   ; no line is this long
        lda (LOWTR),y
        +jeq list_next_line
        jmp (IQPLOP)

* = $a717
        jmp (IQPLOP)
; IQPLOP's default: lists the byte in A, whose flags are set.
list_token
        bpl list_character
        cmp #TOKEN_PI
        beq list_character
        bit VERBATIM
        bmi list_character
        +at $a724               ; hooks come here with a token that is not theirs
        sty LIST_PLACE
        jsr find_keyword
-       lda keyword_table,y
        bmi list_last_letter
        jsr print_character
        iny
        jmp -

; Y = the place in keyword_table of token A. Tokens beyond the table start it again.
!movable
find_keyword
        tax
        ldy #0
        beq +
-       lda keyword_table,y
        iny
        asl
        bcc -
        dex
+       cpx #TOKEN_END
        bne -
        rts

!movable
list_next_line
        ldy #1
        lda (LOWTR),y : tax
        dey
        lda (LOWTR),y
        sta LOWTR : stx LOWTR + 1
        jmp list_line

; Turns a typed line into tokens.

* = $a579
tokenize
        jmp (ICRNCH)
; ICRNCH's default. Tokenizes BUF from TXTPTR on, into the start of BUF.
; Out: TXTPTR = BUF - 1; Y = the size of the result as a program line.
tokenize_line
        ldx TXTPTR              ; X reads, Y writes
        ldy #0
        sty VERBATIM
        beq @look
@put    sta BUF,y
        iny
@drop   inx
@look   lda BUF,x
        beq @end
        cmp #TOKEN_PI
        beq @put
        cmp #TOKEN_END          ; a shifted character would pass for a token
        bcs @drop
        cmp #QUOTE
        beq @copy
        cmp #':'
        bne +
        sta VERBATIM
+       bit VERBATIM
        bmi @put
        jsr match_keyword
        cmp #TOKEN_DATA
        bne +
        sta VERBATIM
+       cmp #TOKEN_REM
        bne @put
        sta BUF,y
        lda #0                  ; only the end of the line ends a remark
        sta ENDCHR
        beq @copied
@copy   sta ENDCHR
-       sta BUF,y
@copied iny
        inx
        lda BUF,x
        beq @end
        cmp ENDCHR
        bne -
        beq @put
@end    sta BUF,y
        sta BUF + 2,y           ; a direct line is followed by the end of a program
        tya
        clc : adc #LINE_HEADER + 1
        tay
        lda #<(BUF - 1) : sta TXTPTR
        lda #>(BUF - 1) : sta TXTPTR + 1
        rts

; Looks for a keyword at BUF + X. In: A = the character there.
; Out: A = the token, with X on the keyword's last character; or A and X as they were. Keeps Y.
!movable
match_keyword
        cmp #'?'
        bne +
        lda #TOKEN_PRINT
        rts
+       cmp #'*'                ; no keyword starts with less, or with a digit
        bcc @done
        cmp #'0'
        bcc +
        cmp #'<'
        bcc @done
+       stx INDEX : sty INDEX + 1
        lda #TOKEN_END : sta COUNT
        ldy #0
@word   lda BUF,x
        eor keyword_table,y
        bne +
        inx
        iny
        bne @word
+       cmp #LAST               ; the keyword's end, or a shifted letter that abbreviates it
        bne @skip
        lda COUNT
        bne @found
@skip   lda keyword_table,y
        iny
        asl
        bcc @skip
        inc COUNT
        ldx INDEX
        lda keyword_table,y
        bne @word
        lda BUF,x
@found  ldy INDEX + 1
@done   rts

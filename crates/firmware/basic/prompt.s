; The prompt: read a line, then run it or put it in the program.

* = $a474
ready
        +point_at text_ready
        jsr print_text
        lda #SHOW_PROGRESS
        jsr SETMSG
prompt
        jmp (IMAIN)
; IMAIN's default. Wedges know a typed line by the address of this call to CHRGET.
take_line
        +at $a483
        jsr read_line
        stx TXTPTR : sty TXTPTR + 1
        jsr CHRGET
        ldx #DIRECT : stx CURLIN + 1
        bcc numbered_line
        tax
        beq prompt
        jsr tokenize
        jmp (IGONE)
numbered_line
        +at $a49c
        jsr parse_line_number
        jsr tokenize
        +at $a4a2
; Makes the tokens in BUF line LINNUM, or deletes that line if there are none. Y = its size in the program.
        sty COUNT
        jsr find_line
        bcc +
        jsr delete_line
+       lda BUF
        beq +
        jsr restart_program
        jsr relink              ; now, in case the new line does not fit
        jsr insert_line
+       jmp program_changed

* = $a52a
program_changed
        jsr restart_program
        jsr relink
        jmp prompt

; Reads a line from the current input into BUF and ends it with a zero. Out: X/Y = BUF - 1.
!movable
read_line
        ldx #0
-       jsr read_character
        cmp #NEWLINE
        beq +
        sta BUF,x
        inx
        cpx #LINE_LIMIT
        bne -
        jmp string_too_long
+       lda #0 : sta BUF,x
        lda CHANNL
        bne +
        jsr print_newline
+       ldx #<(BUF - 1) : ldy #>(BUF - 1)
        rts

; GOTO, GOSUB, RETURN, IF and ON.

* = $a8a0
do_goto jsr parse_line_number
; Moves TXTPTR to the zero before line LINNUM.
        +compare_words CURLIN, LINNUM
        bcc +
        jsr find_line
        jmp enter_found_line
+       jsr find_line_end       ; a later line: there is no need to search from the start
        tya
        ldx TXTPTR + 1
        sec : adc TXTPTR
        bcc +
        inx
+       jsr find_line_from
        jmp enter_found_line

!movable
enter_found_line
        bcc +
        lda LOWTR : sbc #1 : sta TXTPTR
        lda LOWTR + 1 : sbc #0 : sta TXTPTR + 1
        rts
+       +fail ERROR_UNDEFINED_STATEMENT

; A GOSUB leaves on the stack, from the top: its token, CURLIN, TXTPTR, and the way back to the
; statement loop.
!movable
do_gosub
        lda #3
        jsr require_stack
        +push_word TXTPTR
        +push_word CURLIN
        lda #TOKEN_GOSUB : pha
; Runs from the line whose number is at TXTPTR.
continue_at_line
        jsr CHRGOT
        jsr do_goto
        jmp next_statement

!movable
do_return
        bne @done
        lda #$ff : sta FORPNT + 1       ; no loop has this variable, so all that are open get dropped
        tsx : inx : inx
        jsr find_loop
        txs
        pla
        cmp #TOKEN_GOSUB
        bne +
        +pull_word CURLIN
        +pull_word TXTPTR
        jmp skip_statement
+       +fail ERROR_RETURN_WITHOUT_GOSUB
@done   rts

; IF condition THEN statement | THEN line | GOTO line. A string is true unless it is empty.
!movable
do_if   jsr evaluate
        bit VALTYP
        bpl +
        jsr free_fac_string
        sta FAC
+       +this_character
        cmp #TOKEN_GOTO
        beq +
        cmp #TOKEN_THEN
        +jne syntax_error
        inc TXTPTR
        bne +
        inc TXTPTR + 1
+       lda FAC
        +jeq skip_line
        jsr CHRGOT
        +jcc do_goto
        jmp dispatch

; ON n GOTO | GOSUB line, ...
!movable
do_on   jsr parse_byte
        stx COUNT
        cmp #TOKEN_GOTO
        beq +
        cmp #TOKEN_GOSUB
        +jne syntax_error
+       sta ENDCHR
-       dec COUNT
        beq +
        jsr CHRGET
        jsr parse_line_number
        cmp #','
        beq -
        rts
+       lda ENDCHR              ; as if the keyword stood just before this number
        jmp dispatch

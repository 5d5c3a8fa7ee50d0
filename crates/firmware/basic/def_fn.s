; DEF FN. A function is kept like a variable, whose value is the address of its expression, the address
; of its parameter's value, and the expression's first character.

FN_TEXT      = 0
FN_PARAMETER = 2

; Reads "FN name", and finds or makes its entry. Out: A/Y = the entry's value.
!movable
parse_fn_name
        lda #TOKEN_FN
        jsr expect
        jsr is_letter
        +jcc syntax_error
        ora #$80
        sta SUBFLG
        jsr parse_name
        jsr find_named_variable
        jmp require_number

; DEF FN name(parameter) = expression
!movable
do_def  jsr parse_fn_name
        +store_word FORPNT
        jsr require_program
        jsr expect_open
        sta SUBFLG
        jsr find_variable
        jsr require_number
        jsr expect_close
        lda #TOKEN_EQUAL
        jsr expect
        sta TEMPF1 + 4
        +copy_word TXTPTR, TEMPF1 + FN_TEXT
        +copy_word VARPNT, TEMPF1 + FN_PARAMETER
        ldy #FLOAT_SIZE - 1
-       lda TEMPF1,y : sta (FORPNT),y
        dey
        bpl -
        jmp skip_statement

; FAC = FN name(argument). The parameter is an ordinary variable, whose value waits on the stack.
!movable
call_fn jsr parse_fn_name
        +push_word VARPNT
        jsr evaluate_parenthesized
        jsr require_number
        +pull_word DEFPNT
        ldy #FN_PARAMETER
        lda (DEFPNT),y : sta INDEX
        iny
        lda (DEFPNT),y : sta INDEX + 1
        bne +
        +fail ERROR_UNDEFINED_FUNCTION
+       ldy #FLOAT_SIZE - 1
-       lda (INDEX),y : pha
        dey
        bpl -
        +push_word INDEX
        jsr store_fac_at_index
        jmp run_fn

!movable
run_fn  +push_word TXTPTR
        ldy #FN_TEXT
        lda (DEFPNT),y : sta TXTPTR
        iny
        lda (DEFPNT),y : sta TXTPTR + 1
        jsr evaluate_number
        jsr CHRGOT
        +jne syntax_error
        +pull_word TXTPTR
        +pull_word INDEX
        ldy #0
-       pla : sta (INDEX),y
        iny
        cpy #FLOAT_SIZE
        bne -
        rts

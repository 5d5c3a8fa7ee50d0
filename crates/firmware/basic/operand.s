; Operands: constants, variables, functions, and what starts with a sign, NOT or a parenthesis.

; Evaluates the operand that starts after TXTPTR.
* = $ae83
operand jmp (IEVAL)
; IEVAL's default.
read_operand
        lda #0 : sta VALTYP
        jsr CHRGET
        +at $ae8d               ; hooks come here with a character that is not theirs
        +jcc parse_number
        cmp #'A'
        bcc +
        cmp #'Z' + 1
        +jcc variable_operand
+       jmp other_operand

* = $aea8
float_pi        !byte $82, $49, $0f, $da, $a1

!movable
other_operand
        cmp #'('
        bne +
        jsr evaluate_next
        jmp expect_close
+       cmp #QUOTE
        +jeq string_literal
        cmp #'.'
        +jeq parse_number
        cmp #TOKEN_SGN
        bcc +
        cmp #TOKEN_GO
        +jcc call_function
+       cmp #TOKEN_MINUS
        +jne rare_operand
        lda #BINDS_NEGATION
        jsr evaluate_above
        jsr require_number
        jmp negate_fac

!movable
rare_operand
        cmp #TOKEN_PLUS
        +jeq read_operand
        cmp #TOKEN_FN
        +jeq call_fn
        cmp #TOKEN_PI
        bne +
        +point_at float_pi
        jsr load_fac
        jmp CHRGET
+       cmp #TOKEN_NOT
        +jne syntax_error
        lda #BINDS_NOT
        jsr evaluate_above
        jsr require_number
        jsr fac_to_signed
        eor #$ff : tax
        tya : eor #$ff : tay
        txa
        jmp float_signed

; Calls the function whose token is in A. LEFT$, RIGHT$ and MID$ read their own arguments.
!movable
call_function
        pha
        jsr CHRGET
        cmp #'('
        +jne syntax_error
        jsr evaluate_next
        pla : tax
        asl
        tay
        lda function_table - 2 * (TOKEN_SGN - TOKEN_END),y : sta ROUTINE
        lda function_table - 2 * (TOKEN_SGN - TOKEN_END) + 1,y : sta ROUTINE + 1
        cpx #TOKEN_LEFT
        bcs @call
        jsr expect_close
        cpx #TOKEN_LEN          ; the string functions check their own argument,
        bcs @call
        cpx #TOKEN_USR
        bcc @number
        cpx #TOKEN_SQR          ; and USR, FRE and POS take either type
        bcc @either
@number jsr require_number
@call   jmp (ROUTINE)
@either jsr call_routine        ; a USR routine that returns a string drops this return address
        jmp require_number

; The value of the variable at TXTPTR, whose first letter is in A. Reading one does not create it.
!movable
variable_operand
        jsr parse_name
        bcc +
        jsr find_element
        jmp @fetch
+       jsr search_variables
        +jcc unset_operand
@fetch  ldx VARNAM + 1
        bmi @typed
        jmp load_fac
@typed  +store_word FAC_STRING
        bit VALTYP
        bmi +
        ldy #0
        lda (FAC_STRING),y : tax
        iny
        lda (FAC_STRING),y : tay
        txa
        jmp float_signed
+       rts

; The value of VARNAM, which is not among the variables: zero, the empty string, or TI, TI$ or ST.
!movable
unset_operand
        jsr classify_name
        bcs @system
        bit VALTYP
        bmi +
        jmp fac_clear
+       +point_at empty_string
        +store_word FAC_STRING
        rts
@system bit VALTYP
        +jmi clock_string
        cpx #'T'
        beq +
        jsr READST
        jmp float_signed_byte
+       jsr read_clock
        jmp float_unsigned_long

; Reading the text at TXTPTR: punctuation, line numbers, small integers, and skipping.

; Evaluates an expression in parentheses.
* = $aef1
evaluate_parenthesized
        jsr expect_open
        jsr evaluate
; These step over a character, or report a syntax error. Out: the next one in A, CHRGET's flags, Y = 0.
expect_close
        +at $aef7
        lda #')'
        +skip_two
expect_open
        lda #'('
        +skip_two
expect_comma
        +at $aefd
        lda #','
expect  ldy #0                  ; the character in A
        eor (TXTPTR),y
        bne syntax_error
        jmp CHRGET

; C is set if A is a letter. Keeps A, X and Y.
!movable
is_letter
        cmp #'Z' + 1
        bcs +
        cmp #'A'
        rts
+       clc
        rts

; LINNUM = the digits at TXTPTR, or 0. In and out: a character in A and CHRGET's flags.
!movable
parse_line_number
        ldx #0 : stx LINNUM : stx LINNUM + 1
        +jcs CHRGOT
        and #$0f
        sta LINNUM
        ldx #LINNUM
-       jsr CHRGET
        bcs +
        jsr append_digit
        bcc -
        jmp syntax_error
+       rts

; The word at zero-page address X becomes ten times itself plus the digit in A.
; Out: C set, and nothing changed, if that would reach 64000. Keeps X.
!movable
append_digit
        ldy 1,x
        cpy #>6400
        bcs @done
        and #$0f
        sta CHARAC
        sty INDEX
        lda 0,x
        asl : rol INDEX
        asl : rol INDEX
        adc 0,x : sta 0,x
        tya : adc INDEX         ; five times
        asl 0,x : rol
        tay
        lda CHARAC : adc 0,x : sta 0,x
        tya : adc #0 : sta 1,x
@done   rts

; Steps over a character, then goes on as parse_byte.
* = $b79b
parse_next_byte
        jsr CHRGET
; X = an expression from 0 to 255. Out: the next character in A, CHRGET's flags, Y = 0.
parse_byte
        jsr evaluate_number
fac_to_byte
        jsr fac_to_word
        tax
        +jne illegal_quantity
        tay
        ldx FAC_LO
        jmp CHRGOT

; LINNUM = an address, then X = a byte after a comma.
* = $b7eb
parse_address_and_byte
        jsr evaluate_number
        jsr fac_to_address
comma_and_byte
        +at $b7f1
        jsr expect_comma
        jmp parse_byte
; LINNUM = Y/A = FAC, from 0 to 65535.
fac_to_address
        +at $b7f7
        jsr fac_to_word
        sty LINNUM : sta LINNUM + 1
        rts

; Moves TXTPTR to the end of the statement: this is DATA.
* = $a8f8
skip_statement
        jsr find_statement_end
; Moves TXTPTR on by Y.
skip_bytes
        tya : +add_to_word TXTPTR
        rts

; Moves TXTPTR to the end of the line: this is REM.
!movable
skip_line
        jsr find_line_end
        jmp skip_bytes

; Y = the distance from TXTPTR to the zero that ends the line.
!movable
find_line_end
        ldy #$ff
-       iny
        lda (TXTPTR),y
        bne -
        rts

; Y = the distance from TXTPTR to the end of the line, or to a ':' outside quotes.
!movable
find_statement_end
        ldy #$ff
@plain  iny
        lda (TXTPTR),y
        beq @done
        cmp #':'
        beq @done
        cmp #QUOTE
        bne @plain
@quoted iny
        lda (TXTPTR),y
        beq @done
        cmp #QUOTE
        bne @quoted
        beq @plain
@done   rts

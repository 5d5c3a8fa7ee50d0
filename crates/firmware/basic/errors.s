; Error messages, and the way back to the prompt.

* = $a19e
error_messages                  ; in the order of their numbers
@m1     !text "TOO MANY FILE", 'S' + LAST
@m2     !text "FILE OPE", 'N' + LAST
@m3     !text "FILE NOT OPE", 'N' + LAST
@m4     !text "FILE NOT FOUN", 'D' + LAST
@m5     !text "DEVICE NOT PRESEN", 'T' + LAST
@m6     !text "NOT INPUT FIL", 'E' + LAST
@m7     !text "NOT OUTPUT FIL", 'E' + LAST
@m8     !text "MISSING FILE NAM", 'E' + LAST
@m9     !text "ILLEGAL DEVICE NUMBE", 'R' + LAST
@m10    !text "NEXT WITHOUT FO", 'R' + LAST
@m11    !text "SYNTA", 'X' + LAST
@m12    !text "RETURN WITHOUT GOSU", 'B' + LAST
@m13    !text "OUT OF DAT", 'A' + LAST
@m14    !text "ILLEGAL QUANTIT", 'Y' + LAST
@m15    !text "OVERFLO", 'W' + LAST
@m16    !text "OUT OF MEMOR", 'Y' + LAST
@m17    !text "UNDEF'D STATEMEN", 'T' + LAST
@m18    !text "BAD SUBSCRIP", 'T' + LAST
@m19    !text "REDIM'D ARRA", 'Y' + LAST
@m20    !text "DIVISION BY ZER", 'O' + LAST
@m21    !text "ILLEGAL DIREC", 'T' + LAST
@m22    !text "TYPE MISMATC", 'H' + LAST
@m23    !text "STRING TOO LON", 'G' + LAST
@m24    !text "FILE DAT", 'A' + LAST
@m25    !text "FORMULA TOO COMPLE", 'X' + LAST
@m26    !text "CAN'T CONTINU", 'E' + LAST
@m27    !text "UNDEF'D FUNCTIO", 'N' + LAST
@m28    !text "VERIF", 'Y' + LAST
@m29    !text "LOA", 'D' + LAST
@table  !word @m1, @m2, @m3, @m4, @m5, @m6, @m7, @m8, @m9, @m10, @m11, @m12, @m13, @m14, @m15
        !word @m16, @m17, @m18, @m19, @m20, @m21, @m22, @m23, @m24, @m25, @m26, @m27, @m28, @m29
        !word text_break + 2
ERROR_TABLE = @table - 2        ; by error number

* = $a364
text_ok         !text NEWLINE, "OK", NEWLINE, 0
text_error      !text "  ERROR", 0
text_in         !text " IN ", 0
text_ready      !text NEWLINE, LINE_FEED, "READY.", NEWLINE, LINE_FEED, 0
text_break      !text NEWLINE, LINE_FEED, "BREAK", 0

* = $a435
out_of_memory
        ldx #ERROR_OUT_OF_MEMORY
; Reports error X and goes to the prompt.
raise_error
        jmp (IERROR)
report_error
        txa : asl : tay
        lda ERROR_TABLE,y : sta INDEX
        lda ERROR_TABLE + 1,y
        +at $a445               ; extensions come here, or two bytes on, with a message of their own
        sta INDEX + 1
        jmp report_message

* = $ad99
type_mismatch           +fail ERROR_TYPE_MISMATCH
* = $af08
syntax_error            +fail ERROR_SYNTAX
* = $b245
bad_subscript
        ldx #ERROR_BAD_SUBSCRIPT
        +skip_two
illegal_quantity        +fail ERROR_ILLEGAL_QUANTITY
* = $b97e
overflow                +fail ERROR_OVERFLOW

!movable
string_too_long         +fail ERROR_STRING_TOO_LONG

; Reports the KERNAL's error A, where 0 means that RUN/STOP was pressed.
!movable
io_error
        tax
        bne +
        ldx #ERROR_BREAK
+       jmp raise_error

; Reports the error whose message is at INDEX. It ends with a LAST character or a zero.
!movable
report_message
        jsr release_channel
        jsr print_newline
        jsr print_question_mark
        ldy #0
-       lda (INDEX),y
        beq +
        and #$ff - LAST
        jsr print_character
        lda (INDEX),y
        iny
        asl
        bcc -
+       jsr reset_stack
        +point_at text_error
; Prints the text at A/Y, says which line was running, if any, and goes to the prompt.
report_text
        jsr print_text
        ldx CURLIN + 1
        inx
        beq +
        jsr print_in_line
+       jmp ready

; Prints " IN " and the current line's number.
!movable
print_in_line
        +point_at text_in
        jsr print_text
        ldx CURLIN : lda CURLIN + 1
        jmp print_unsigned

; ILLEGAL DIRECT, unless a program is running. Keeps A and Y.
!movable
require_program
        ldx CURLIN + 1
        cpx #DIRECT
        beq +
        rts
+       +fail ERROR_ILLEGAL_DIRECT

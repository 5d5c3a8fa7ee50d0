; OPEN, CLOSE, LOAD, SAVE and VERIFY, and the KERNAL's calls with their errors reported.

DEFAULT_DEVICE = 1              ; the tape
FIRST_PLAIN_DEVICE = 3          ; from here on, a file has no secondary address unless it is given one
NO_SECONDARY = $ff
FILE_NUMBER = FORPNT
DEVICE_NUMBER = FORPNT + 1

; CHRIN, GETIN, CHKIN and CHKOUT.
!movable
read_character
        jsr CHRIN
        bcs io_failed
        rts
get_character
        jsr GETIN
        bcs io_failed
        rts
select_input
        jsr CHKIN
        bcs io_failed
        rts
select_output
        jsr CHKOUT
; Reports the error, if C says that the KERNAL had one.
check_io
        bcs io_failed
        rts
io_failed
        jmp io_error

!movable
do_open jsr parse_open_parameters
        jsr OPEN
        jmp check_io

!movable
do_close
        jsr parse_open_parameters
        lda FILE_NUMBER
        jsr CLOSE
        jmp check_io

* = $e156
do_save jsr parse_load_parameters
        ldx VARTAB : ldy VARTAB + 1
        lda #TXTTAB
        jmp save_memory

!movable
save_memory
        jsr SAVE
        jmp check_io

* = $e165
do_verify
        lda #1
        +skip_two
do_load lda #0
        sta LOADFLG
        jsr parse_load_parameters
        +at $e16f               ; programs come here with the name and the device set
        ldx TXTTAB : ldy TXTTAB + 1
        lda LOADFLG
        +at $e175
        jsr LOAD
        jsr check_io
        jsr READST
        lsr LOADFLG
        +jcs finish_verify
        and #$ff - ST_END
        bne @failed
        lda TXTPTR + 1
        cmp #>BUF
        beq loaded_at_prompt
        bne loaded_by_program
@failed +fail ERROR_LOAD

; X/Y = the end of what was loaded. READY comes before the CLR: programs that start themselves load over
; CHROUT's vector, and often over CLALL's too.
* = $e1a7
loaded_at_prompt
        stx VARTAB : sty VARTAB + 1
        +point_at text_ready
        jsr print_text
        jmp program_changed
; A program that loads another runs it, and hands over its variables.
loaded_by_program
        jsr relink
        jsr rewind_text
        jmp restore_and_reset

; A = ST.
!movable
finish_verify
        and #ST_MISMATCH
        bne +
        +point_at text_ok
        jmp print_text
+       +fail ERROR_VERIFY

; Tells the KERNAL ["name" [, device [, secondary address]]].
!movable
parse_load_parameters
        jsr default_file
        jsr return_if_no_more
        jsr parse_file_name
        jsr return_if_no_more
        jsr comma_and_byte
        stx DEVICE_NUMBER
        ldy #0
        jsr set_file
parse_secondary
        jsr return_if_no_more
        jsr comma_and_byte
        ldy FAC_LO
; Tells the KERNAL FILE_NUMBER, DEVICE_NUMBER and the secondary address in Y.
set_file
        lda FILE_NUMBER : ldx DEVICE_NUMBER
        jmp SETLFS

!movable
default_file
        ldx #DEFAULT_DEVICE : stx DEVICE_NUMBER
        lda #0 : sta FILE_NUMBER
        jsr SETNAM
        ldy #0
        jmp set_file

; Tells the KERNAL file [, device [, secondary address [, "name"]]].
!movable
parse_open_parameters
        jsr default_file
        jsr parse_byte
        stx FILE_NUMBER
        ldy #0
        jsr set_file
        jsr return_if_no_more
        jsr comma_and_byte
        stx DEVICE_NUMBER
        ldy #0
        cpx #FIRST_PLAIN_DEVICE
        bcc +
        ldy #NO_SECONDARY
+       jsr set_file
        jsr parse_secondary
        jsr return_if_no_more
        jsr expect_comma
parse_file_name
        jsr evaluate
        jsr free_string_value
        jmp SETNAM

; At the end of the statement, returns from the caller too.
!movable
return_if_no_more
        jsr CHRGOT
        bne +
        pla : pla
+       rts

; The statement loop, and the statements that start and stop it.

; Goes on from the ':' or the zero at TXTPTR.
* = $a7ae
next_statement
        jsr check_stop_key
        ldx TXTPTR + 1
        cpx #>BUF
        beq +
        stx OLDTXT + 1
        lda TXTPTR : sta OLDTXT
+       +this_character
        +jeq next_line
        cmp #':'
        bne @wrong
        jmp (IGONE)
@wrong  jmp syntax_error

* = $a7e1
        jmp (IGONE)
; IGONE's default. Wedges know the start of a statement by the address of this call to CHRGET.
run_statement
        jsr CHRGET
        jsr dispatch
        jmp next_statement
; Runs the statement that starts with A, given CHRGET's flags.
dispatch
        beq @empty
        eor #TOKEN_END
        +jmi do_let
        cmp #TOKEN_TAB - TOKEN_END
        bcs @go
        asl
        tax
        lda statement_table + 1,x : pha
        lda statement_table,x : pha
        jmp CHRGET
@go     cmp #TOKEN_GO - TOKEN_END
        +jne syntax_error
        jsr CHRGET
        lda #TOKEN_TO
        jsr expect
        jmp do_goto
@empty  rts

; Starts the line after the zero at TXTPTR, or ends the program.
!movable
next_line
        ldy #2
        lda (TXTPTR),y
        +jeq return_to_prompt
        ldy #LINE_HEADER
        lda (TXTPTR),y : sta CURLIN + 1
        dey
        lda (TXTPTR),y : sta CURLIN
        lda #LINE_HEADER : +add_to_word TXTPTR
        jmp (IGONE)

; Breaks if RUN/STOP is down.
!movable
check_stop_key
        jsr STOP
do_stop bne stop_done
        pla : pla
        jsr remember_place
        +point_at text_break
        jmp report_text
do_end  bne stop_done
        pla : pla
        jsr remember_place
        jmp return_to_prompt

; Notes where CONT is to go on, if a program is running.
remember_place
        ldx CURLIN + 1
        cpx #DIRECT
        beq stop_done
        +copy_word CURLIN, OLDLIN
        +copy_word TXTPTR, OLDTXT
stop_done
        rts

!movable
do_cont bne +
        lda OLDTXT + 1
        beq @cannot
        +copy_word OLDTXT, TXTPTR
        +copy_word OLDLIN, CURLIN
+       rts
@cannot +fail ERROR_CANNOT_CONTINUE

; RUN [line]
!movable
do_run  php
        lda #0
        jsr SETMSG
        plp
        +jeq restart_program
        jsr clear_all
        jmp continue_at_line

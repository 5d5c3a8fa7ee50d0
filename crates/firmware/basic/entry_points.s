; The addresses at which machine code and SYS traditionally call BASIC, with their usual names.
; Each takes and returns what the routine that it leads to does. More are fixed beside their code.

; ---- Memory, the prompt and the program
* = $a3bf : jmp move_up                 ; BLTUC
* = $a3fb : jmp require_stack           ; GETSTK
* = $a408 : jmp require_memory          ; REASON
* = $a465 : +point_at text_error        ; ERRFIN
+at $a469 : jmp report_text
* = $a533 : jmp relink                  ; LINKPRG
* = $a560 : jmp read_line               ; INLIN
* = $a613 : jmp find_line               ; FNDLIN
* = $a68e : jmp rewind_text             ; STXTPT
* = $a69c : jmp do_list
* = $a6c9 : jmp list_line

; ---- Statements
* = $a742 : jmp do_for
* = $a81d : jmp do_restore
* = $a82c : jmp check_stop_key          ; ISCNTC
* = $a831 : jmp do_end
* = $a857 : jmp do_cont
* = $a871 : jmp do_run
* = $a883 : jmp do_gosub
* = $a8d2 : jmp do_return
* = $a906 : jmp find_statement_end      ; DATAN
* = $a909 : jmp find_line_end           ; REMN
* = $a93b : jmp skip_line               ; REM
* = $a96b : jmp parse_line_number       ; LINGET
* = $a9a5 : jmp do_let
* = $a9c4 : jmp assign_integer
* = $a9da : jmp assign_string
* = $aa2c : jmp assign_string

; ---- Output and input
* = $aaa0 : jmp do_print
* = $aabc : jmp print_number_item
* = $aad7 : jmp print_newline           ; CRDO
* = $ab1e : jmp print_text              ; STROUT
* = $ab21 : jsr free_fac_string         ; STRPRT
+at $ab24 : jmp print_characters
* = $abf9 : jmp prompt_for_line         ; QINLIN

; ---- Expressions and variables
* = $ad8a : jsr evaluate                ; FRMNUM
+at $ad8d : clc : +skip_one             ; CHKNUM
+at $ad8f : sec                         ; CHKSTR
+at $ad90 : +jcc require_number : jmp require_string
* = $af28 : jmp variable_operand        ; ISVAR
* = $b08b : jmp find_variable           ; PTRGET
* = $b0e7 : jmp find_named_variable     ; ORDVAR
* = $b113 : jmp is_letter               ; ISLETC
* = $b1aa
facinx  jmp fac_to_signed
* = $b1bf : jmp fac_to_signed           ; AYINT
* = $b3a6 : jmp require_program         ; ERRDIR

; ---- Strings
* = $b475 : ldx FAC_STRING : ldy FAC_STRING + 1 : stx DSCPNT : sty DSCPNT + 1   ; STRINI
+at $b47d : jmp new_string              ; STRSPA
* = $b487 : jmp string_at               ; STRLIT
* = $b4ca : jmp push_new_string         ; PUTNEW
* = $b4f4 : jmp allocate_string         ; GETSPA
* = $b526 : jmp collect_garbage         ; GARBAG
* = $b688 : stx INDEX : sty INDEX + 1   ; MOVSTR
+at $b68c : jmp append_characters
* = $b782 : jmp measure_string          ; LEN1
* = $b7b5 : jmp parse_characters        ; VAL1

; ---- Arithmetic
* = $b849 : jmp fadd_half               ; FADDH
* = $b850 : jsr load_arg                ; FSUB
+at $b853 : jmp fsub                    ; FSUBT
* = $b8d7 : jmp normalize               ; NORMAL
* = $b8f7 : jmp fac_zero                ; ZEROFC
* = $b9ea : jmp fn_log
* = $ba8c : jsr load_arg : jmp clear_y  ; CONUPK
* = $bae2 : jmp multiply_by_ten         ; MUL10
* = $bafe : jmp divide_by_ten           ; DIV10
* = $bba2 : jsr load_fac : jmp clear_y  ; MOVFM
* = $bbc7 : jmp store_temp2             ; MOV2F
* = $bbca : jmp store_temp1             ; MOV1F
* = $bbd0 : ldx FORPNT : ldy FORPNT + 1 ; MOVVF
+at $bbd4 : jmp $bbd7                   ; MOVMF
+at $bbd7 : jsr store_fac
clear_y     ldy #0 : lda FAC : rts
* = $bbfc : jmp arg_to_fac              ; MOVFA
* = $bc0c : jsr round_fac               ; MOVAF
+at $bc0f : jmp fac_to_arg_unrounded    ; MOVEF
* = $bc1b : jmp round_fac               ; ROUND
* = $bc2b : jmp fac_sign                ; SIGN
* = $bc5b : jmp compare_fac             ; FCOMP
* = $bc9b : jmp fac_to_long             ; QINT
* = $bccc : jmp fn_int
* = $bcf3 : jmp parse_number            ; FIN
* = $bd7e : jmp fadd_byte               ; FINLOG
* = $bdc2 : jmp print_in_line           ; INPRT
* = $bdcd : jmp print_unsigned          ; LINPRT
* = $bdd1 : ldx #BIAS + 16 : sec : jsr $bc49
+at $bdd7 : jmp print_magnitude
* = $bddd : ldy #1                      ; FOUT
+at $bddf : cpy #1 : beq + : ldy #0     ; callers count on the float routines to have left Y at 0
+           jmp format_number_at
* = $bfb4 : jmp negate_fac              ; NEGOP
* = $bfed : jmp fn_exp
* = $e043 : jmp odd_polynomial          ; POLYX
* = $e059 : jmp polynomial              ; POLY
* = $e097 : jmp fn_rnd
* = $e09a : jmp random_by_sign
* = $e264 : jmp fn_cos
* = $e26b : jmp fn_sin
* = $e2b4 : jmp fn_tan
* = $e30e : jmp fn_atn

; ---- Files
* = $e0f9 : jmp io_error
* = $e10c : jmp print_character
* = $e112 : jmp read_character
* = $e118 : jmp select_output
* = $e11e : jmp select_input
* = $e124 : jmp get_character
* = $e12a : jmp do_sys
* = $e1be : jmp do_open
* = $e1c7 : jmp do_close
* = $e1d4 : jmp parse_load_parameters
* = $e200 : jmp comma_and_byte
* = $e206 : jmp return_if_no_more
* = $e20e : jmp expect_comma
* = $e219 : jmp parse_open_parameters
* = $e257 : jmp parse_file_name

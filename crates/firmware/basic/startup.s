; Cold and warm start. Cartridges call the steps of the cold start one by one.

* = BASIC_COLD_VECTOR
        !word cold_start, warm_start
        !text "BREADBIN"

* = $e37b
warm_start
        jsr release_channel
        jsr reset_stack
        cli
        jmp return_to_prompt

* = $e386
return_to_prompt
        ldx #ERROR_NONE
        jmp (IERROR)
; IERROR's default.
error_handler
        txa
        +jmi ready
        jmp report_error

* = $e394
cold_start
        jsr install_vectors
        jsr initialize_memory
        jsr greet
        ldx #STACK_EMPTY + 1
        txs
        bne return_to_prompt

; Copied to CHRGET. Wedges patch it there, so its layout is fixed. Keeps X and Y.
* = $e3a2
zero_page_image
!pseudopc CHRGET {
        inc TXTPTR
        bne CHRGOT
        inc TXTPTR + 1
        lda $ffff               ; CHRGOT; the operand is TXTPTR
        cmp #':'
        bcs +
        cmp #' '
        beq CHRGET
        eor #'0'                ; turns the digits, and nothing else, into 0 to 9
        cmp #10
        eor #'0'
+       rts
        !byte $80, $4f, $c7, $52, $58   ; RNDX: 0.811635157
}
ZERO_PAGE_IMAGE_SIZE = * - zero_page_image

* = $e3bf
initialize_memory
        ldx #ZERO_PAGE_IMAGE_SIZE
-       lda zero_page_image - 1,x : sta CHRGET - 1,x
        dex
        bne -
        stx CHANNL
        lda #TEMPST : sta TEMPPT
        lda #OPCODE_JMP : sta JMPER : sta USRPOK
        +point_at illegal_quantity : +store_word USRPOK + 1
        +point_at facinx : +store_word ADRAY1
        +point_at signed_result : +store_word ADRAY2
        sec
        jsr MEMTOP
        stx MEMSIZ : sty MEMSIZ + 1
        stx FRETOP : sty FRETOP + 1
        sec
        jsr MEMBOT
        stx TXTTAB : sty TXTTAB + 1
        lda #0                  ; a program comes after the end of an imaginary line
        tay
        sta (TXTTAB),y
        lda #1 : +add_to_word TXTTAB
        rts

; Prints the banner and does NEW.
* = $e422
greet
        +point_at text_banner
        jmp greet_with_text

* = $e42d
greet_with_text
        jsr print_text
        sec
        lda MEMSIZ : sbc TXTTAB : tax
        lda MEMSIZ + 1 : sbc TXTTAB + 1
        jsr print_unsigned
        +point_at text_bytes_free
        jsr print_text
        jmp new_program

* = $e447
default_vectors
        !word error_handler, take_line, tokenize_line, list_token, run_statement, read_operand
install_vectors
        ldx #install_vectors - default_vectors
-       lda default_vectors - 1,x : sta IERROR - 1,x
        dex
        bne -
        rts

* = $e460
text_bytes_free
        !text " BASIC BYTES FREE", NEWLINE, 0
text_banner
        !text CLEAR_SCREEN, NEWLINE, "      **** BREADBIN BASIC V2 ****", NEWLINE, NEWLINE, "        ", 0

; LET, and storing values in variables.

!movable
do_let  jsr find_variable
        +store_word FORPNT
        +this_character
        cmp #TOKEN_EQUAL
        +jne syntax_error
        lda VALTYP : ora INTFLG : pha
        jsr evaluate_next
        pla
; Stores the value in FAC at FORPNT. A, with its flags, is the type there: 0 float, $80 integer, $ff string.
assign  bmi +
        bit VALTYP
        +jmi type_mismatch
        ldx FORPNT : ldy FORPNT + 1
        jmp store_fac
+       asl
        +jne assign_string
        jsr require_number
assign_integer
        jsr round_fac
        jsr fac_to_signed
        ldy #0
        sta (FORPNT),y
        iny
        lda FAC_LO : sta (FORPNT),y
        rts

; A variable takes over a temporary string, and shares one that is in the program. It needs its own
; copy of one that another variable keeps in string memory.
!movable
assign_string
        jsr require_string
        lda FORPNT + 1
        cmp #>clock_variable
        +jeq set_clock
        +compare_words FAC_STRING, VARTAB
        bcc @take
        ldy #1
        lda (FAC_STRING),y : cmp FRETOP
        iny
        lda (FAC_STRING),y : sbc FRETOP + 1
        bcc @take
        ldy #0
        lda (FAC_STRING),y
        jsr new_string
        +load_word FAC_STRING
        jsr append_string
        +point_at NEW_STRING
        +store_word FAC_STRING
@take   +load_word FAC_STRING
        jsr pop_temporary
        ldy #2
-       lda (FAC_STRING),y : sta (FORPNT),y
        dey
        bpl -
        rts

; The functions that take or give strings.

SLICE_START = CHARAC            ; counted from 0

; Uses up the current value, a string, for a number. Out: A = Y = its length, with the flags; INDEX = it.
!movable
measure_string
        jsr free_string_value
        ldx #0 : stx VALTYP
        tay
        rts

!movable
fn_len  jsr measure_string
        jmp float_byte

!movable
fn_asc  jsr measure_string
        +jeq illegal_quantity
        lda (INDEX,x)
        tay
        jmp float_byte

!movable
fn_chr  jsr require_number
        jsr fac_to_byte
        lda #1
        jsr new_string
        ldy #0
        lda FAC_LO : sta (FRESPC),y
        jmp push_new_string

!movable
fn_str  jsr require_number
        ldy #0
        jsr format_number_at
        +point_at NUMBER_TEXT
        jmp string_at

!movable
fn_val  jsr measure_string
; FAC = the number that starts the A characters at INDEX. A zero is put after them for the time being.
parse_characters
        tay
        +jeq fac_clear
        +push_word TXTPTR
        +copy_word INDEX, TXTPTR
        tya : +add_to_word INDEX
        ldy #0
        lda (INDEX),y : pha
        tya : sta (INDEX),y
        +push_word INDEX
        jsr CHRGOT
        jsr parse_number
        +pull_word INDEX
        ldy #0
        pla : sta (INDEX),y
        +pull_word TXTPTR
        rts

; LEFT$, RIGHT$ and MID$ start with their first argument evaluated.
!movable
fn_left jsr parse_slice_argument
        lda #0
        beq slice
fn_right
        jsr parse_slice_argument
        ldy #0
        lda (DSCPNT),y
        sec : sbc FAC_LO
        bcs slice
        tya
; Steps over the ')'. The current value = up to X characters of the string at DSCPNT, without its first A.
slice   sta SLICE_START
        jsr expect_close
        lda (DSCPNT),y
        sec : sbc SLICE_START
        bcs +
        tya
+       stx COUNT
        cmp COUNT
        bcc +
        txa
+       jsr new_string
        +load_word DSCPNT
        jsr free_string
        lda SLICE_START : +add_to_word INDEX
        lda NEW_STRING
        jsr append_characters
        jmp push_new_string

!movable
fn_mid  jsr parse_slice_argument
        txa : pha
        ldx #255
        +this_character
        cmp #')'
        beq +
        jsr expect_comma
        jsr parse_slice_byte
        +this_character
        cmp #')'
        +jne syntax_error
+       pla
        +jeq illegal_quantity
        sec : sbc #1
        jmp slice

; DSCPNT = the current string, and X = FAC_LO = the byte after the comma.
!movable
parse_slice_argument
        jsr expect_comma
        jsr require_string
        +copy_word FAC_STRING, DSCPNT
; As parse_byte, and keeps DSCPNT.
parse_slice_byte
        +push_word DSCPNT
        jsr parse_byte
        +pull_word DSCPNT
        rts

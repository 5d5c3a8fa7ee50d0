; Finding room on the stack, and between the arrays and the strings.

; OUT OF MEMORY, unless the stack has room for A more words.
!movable
require_stack
        asl
        adc #STACK_RESERVE
        sta INDEX
        tsx
        cpx INDEX
        +jcc out_of_memory
        rts

; OUT OF MEMORY, unless A/Y is below the strings once their garbage is gone. Keeps A, Y and LOWTR.
!movable
require_memory
        jsr @fits
        bcc @done
        pha
        tya : pha
        +push_word LOWTR
        jsr collect_garbage
        +pull_word LOWTR
        pla : tay
        pla
        jsr @fits
        +jcs out_of_memory
@fits   cpy FRETOP + 1
        bne @done
        cmp FRETOP
@done   rts

; Moves everything from LOWTR to STREND up by A bytes, and raises STREND. Keeps LOWTR.
!movable
open_gap
        ldy STREND + 1
        clc : adc STREND
        bcc +
        iny
+       jsr require_memory
        +store_word HIGHDS
        +copy_word STREND, HIGHTR
        +copy_word HIGHDS, STREND
        jmp move_up

; Copies the bytes from LOWTR up to HIGHTR so that they end before HIGHDS, the last first.
!movable
move_up sec
        lda HIGHTR : sbc LOWTR : sta INDEX : tay
        lda HIGHTR + 1 : sbc LOWTR + 1 : tax    ; X pages and Y bytes; the Y bytes go first
        clc : adc LOWTR + 1 : sta HIGHTR + 1
        lda LOWTR : sta HIGHTR
        sec
        lda HIGHDS : sbc INDEX : sta HIGHDS
        bcs +
        dec HIGHDS + 1
+       inx
        tya
        beq @page
-       dey
        lda (HIGHTR),y : sta (HIGHDS),y
        tya
        bne -
@page   dec HIGHTR + 1 : dec HIGHDS + 1
        dex
        bne -
        rts

; The result is signed, so more than 32767 free bytes give a negative number.
* = $b37d
fn_fre  bit VALTYP
        bpl +
        jsr free_fac_string
+       jsr collect_garbage
        jsr free_bytes
        jmp signed_result

; Y/A = FRETOP - STREND, with C clear if that is negative.
!movable
free_bytes
        sec
        lda FRETOP : sbc STREND : tay
        lda FRETOP + 1 : sbc STREND + 1
        rts

; Memory, and the two searches that take most of the interpreter's time.

; ( address -- x )
fetch   +need 1
        +get 0, pointer
        ldy #0
        lda (pointer),y
        sta LO,x
        iny
        lda (pointer),y
        sta HI,x
        jmp next

; ( address -- byte )
c_fetch +need 1
        +get 0, pointer
        ldy #0
        lda (pointer),y
        jmp put_byte

; ( x address -- )
store   +need 2
        +get 0, pointer
        ldy #1
        lda HI + 1,x
        sta (pointer),y
        jmp store_low

; ( byte address -- )
c_store +need 2
        +get 0, pointer
store_low
        ldy #0
        lda LO + 1,x
        sta (pointer),y
        inx
        inx
        jmp next

; Counts count down. Out: Z if it was 0 already.
!macro count_down {
        lda count
        bne .low
        lda count + 1
        beq .done
        dec count + 1
.low    dec count
        lda #1
.done
}

; Adds 1 to a zero-page word.
!macro step .word {
        inc .word
        bne .same
        inc .word + 1
.same
}

; ( from to u -- ) Copies upwards.
c_move  +need 3
        +get 0, count
        +get 1, other
        +get 2, pointer
        ldy #0
@byte   +count_down
        beq drop_three
        lda (pointer),y
        sta (other),y
        iny
        bne @byte
        inc pointer + 1
        inc other + 1
        jmp @byte
drop_three
        inx
        inx
        inx
        jmp next

; ( address u char -- address' u' ) Goes on to the first character that is char. A blank stands for every
; control character too.
scan    ldy #0
        beq +
; ( address u char -- address' u' ) Goes on to the first that is not.
skip    ldy #1
+       sty other
        +need 3
        +get 1, count
        +get 2, pointer
        inx
@next   lda count
        ora count + 1
        beq @done
        ldy #0
        lda (pointer),y
        cmp LO - 1,x
        beq @match
        cmp #' '
        bcs @judge
        lda LO - 1,x
        cmp #' '
        bne @judge
@match  iny
@judge  cpy other
        bne @done
        +step pointer
        +count_down
        jmp @next
@done   lda pointer
        sta LO + 1,x
        lda pointer + 1
        sta HI + 1,x
        lda count
        sta LO,x
        lda count + 1
        sta HI,x
        jmp next

; In and out: A, an ASCII character.
upper_case
        cmp #'a'
        bcc +
        cmp #'z' + 1
        bcs +
        eor #'a' - 'A'
+       rts

; ( char -- char' )
to_upper
        +need 1
        lda LO,x
        jsr upper_case
        jmp put_byte

; ( address u entry -- entry' | 0 ) Follows the links from an entry to the one with this name, in any case.
search  +need 3
        +get 0, pointer
        sec                     ; so that one Y serves the name and the entry
        lda LO + 2,x
        sbc #HEADER_NAME
        sta other
        lda HI + 2,x
        sbc #0
        sta other + 1
        inx
        inx
        lda HI - 1,x
        beq @entry
        jmp put_false
@entry  ldy #HEADER_LENGTH
        lda (pointer),y
        and #LENGTH_BITS
        cmp LO - 1,x
        bne @link
        sta count
@letter iny
        lda (other),y
        jsr upper_case
        cmp (pointer),y
        bne @link
        dec count
        bne @letter
        beq @done
@link   ldy #1
        lda (pointer),y
        pha
        dey
        lda (pointer),y
        sta pointer
        pla
        sta pointer + 1
        bne @entry
@done   jmp put_pointer

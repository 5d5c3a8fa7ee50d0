; Works the serial bus's lines itself: sends drive 8 the command "X" and prints its answer.

PORT      = $dd00
ATN_OUT   = $08
CLOCK_OUT = $10
DATA_OUT  = $20
CHROUT    = $ffd2
byte      = $fb
last      = $fc

!macro pull .lines {
        lda PORT
        ora #.lines
        sta PORT
}
!macro release .lines {
        lda PORT
        and #$ff - .lines
        sta PORT
}

; After BIT PORT, N is DATA and V is CLOCK.
        sei
        lda #$28                ; LISTEN 8
        jsr address
        +release ATN_OUT
        lda #'X'
        sec
        jsr send
        lda #$48                ; TALK 8
        jsr address
        +pull DATA_OUT
        +release ATN_OUT + CLOCK_OUT
-       bit PORT
        bvs -
-       jsr receive
        jsr CHROUT
        sei
        lda last
        beq -
        cli
        rts

; Sends the command in A, and then channel 15's secondary address. Leaves ATN low.
address pha
        +pull ATN_OUT + CLOCK_OUT
        pla
        clc
        jsr send
        lda #$6f
        clc

; Sends A, with EOI if carry is set.
send    sta byte
-       bit PORT
        bmi -
        +release CLOCK_OUT
-       bit PORT
        bpl -
        bcc +
-       bit PORT
        bmi -
-       bit PORT
        bpl -
+       ldx #8
.bit    +pull CLOCK_OUT + DATA_OUT
        lsr byte
        bcc +
        +release DATA_OUT
+       +release CLOCK_OUT
        dex
        bne .bit
        +pull CLOCK_OUT
        +release DATA_OUT
-       bit PORT
        bmi -
        rts

; Gives the next byte in A, and makes `last` 1 if it came with EOI.
receive lda #0
        sta last
-       bit PORT
        bvc -
        +release DATA_OUT
        ldx #24
-       bit PORT
        bvc +
        dex
        bne -
        inc last
        +pull DATA_OUT
        +release DATA_OUT
+       ldx #8
.next   bit PORT
        bvs .next
-       bit PORT
        bvc -
        lda PORT
        asl
        ror byte
        dex
        bne .next
-       bit PORT
        bvs -
        +pull DATA_OUT
        lda byte
        rts

//! The documented 6502 instructions.

/// The addressing modes, in the order of the table's columns.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Implied,
    Immediate,
    ZeroPage,
    ZeroPageX,
    ZeroPageY,
    Absolute,
    AbsoluteX,
    AbsoluteY,
    IndirectX,
    IndirectY,
    Indirect,
    Relative,
}

impl Mode {
    /// The one-byte form of an absolute mode.
    pub fn zero_page(self) -> Option<Mode> {
        match self {
            Mode::Absolute => Some(Mode::ZeroPage),
            Mode::AbsoluteX => Some(Mode::ZeroPageX),
            Mode::AbsoluteY => Some(Mode::ZeroPageY),
            _ => None,
        }
    }

    pub fn operand_size(self) -> u8 {
        match self {
            Mode::Implied => 0,
            Mode::Absolute | Mode::AbsoluteX | Mode::AbsoluteY | Mode::Indirect => 2,
            _ => 1,
        }
    }
}

const TABLE: &str = "\
    impl #  zp zp,x zp,y abs abs,x abs,y (,x) (),y () rel
adc  --  69 65  75   --  6d   7d    79    61   71
and  --  29 25  35   --  2d   3d    39    21   31
cmp  --  c9 c5  d5   --  cd   dd    d9    c1   d1
eor  --  49 45  55   --  4d   5d    59    41   51
lda  --  a9 a5  b5   --  ad   bd    b9    a1   b1
ora  --  09 05  15   --  0d   1d    19    01   11
sbc  --  e9 e5  f5   --  ed   fd    f9    e1   f1
sta  --  -- 85  95   --  8d   9d    99    81   91
asl  0a  -- 06  16   --  0e   1e
lsr  4a  -- 46  56   --  4e   5e
rol  2a  -- 26  36   --  2e   3e
ror  6a  -- 66  76   --  6e   7e
dec  --  -- c6  d6   --  ce   de
inc  --  -- e6  f6   --  ee   fe
bit  --  -- 24  --   --  2c
cpx  --  e0 e4  --   --  ec
cpy  --  c0 c4  --   --  cc
ldx  --  a2 a6  --   b6  ae   --    be
ldy  --  a0 a4  b4   --  ac   bc
stx  --  -- 86  --   96  8e
sty  --  -- 84  94   --  8c
jsr  --  -- --  --   --  20
jmp  --  -- --  --   --  4c   --    --    --   --  6c
bcc  --  -- --  --   --  --   --    --    --   --  --  90
bcs  --  -- --  --   --  --   --    --    --   --  --  b0
beq  --  -- --  --   --  --   --    --    --   --  --  f0
bmi  --  -- --  --   --  --   --    --    --   --  --  30
bne  --  -- --  --   --  --   --    --    --   --  --  d0
bpl  --  -- --  --   --  --   --    --    --   --  --  10
bvc  --  -- --  --   --  --   --    --    --   --  --  50
bvs  --  -- --  --   --  --   --    --    --   --  --  70
brk  00
clc  18
cld  d8
cli  58
clv  b8
dex  ca
dey  88
inx  e8
iny  c8
nop  ea
pha  48
php  08
pla  68
plp  28
rti  40
rts  60
sec  38
sed  f8
sei  78
tax  aa
tay  a8
tsx  ba
txa  8a
txs  9a
tya  98";

/// An instruction's row of the table.
#[derive(Clone, Copy)]
pub(crate) struct Mnemonic(&'static str);

impl Mnemonic {
    pub fn find(name: &str) -> Option<Self> {
        TABLE.lines().skip(1).find(|row| row[..3].eq_ignore_ascii_case(name)).map(Mnemonic)
    }

    pub fn name(self) -> &'static str {
        &self.0[..3]
    }

    pub fn opcode(self, mode: Mode) -> Option<u8> {
        u8::from_str_radix(self.0.split_ascii_whitespace().nth(1 + mode as usize)?, 16).ok()
    }
}

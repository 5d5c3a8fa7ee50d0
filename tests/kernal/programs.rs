//! Programs made by other people's tools, on the built-in ROMs.

use crate::support::{Sandbox, booted};

const C_PROGRAM: &str = r#"
#include <conio.h>
#include <stdio.h>

int main(void) {
    char name[20];
    clrscr();
    printf("%d squared is %ld\nname? ", 1234, 1234L * 1234);
    fgets(name, sizeof name, stdin);
    cputsxy(5, 10, "at 5,10");
    cprintf(" then %d,%d", wherex(), wherey());
    gotoxy(0, 12);
    printf("hello %s", name);
    cprintf("key %c\r\n", cgetc());
    return 0;
}
"#;

#[test]
#[ignore = "needs cc65"]
fn a_c_program_uses_printf_and_conio_with_tools() {
    let sandbox = Sandbox::new();
    sandbox.write("hello.c", C_PROGRAM).tool("cl65", &["-t", "c64", "-o", "hello.prg", "hello.c"]);
    let mut c64 = booted("builtin");
    c64.autostart(sandbox.path("hello.prg")).unwrap();
    c64.wait_for("name?").unwrap();
    c64.type_text("ada\n").unwrap();
    c64.wait_for("hello ada").unwrap();
    c64.type_text("z").unwrap();
    c64.wait_for_prompt().unwrap();

    let screen = c64.screen_text();
    let rows: Vec<_> = screen.lines().map(str::trim_end).collect();
    assert_eq!(rows[..2], ["1234 squared is 1522756", "name? ada"], "{screen}");
    assert_eq!(rows[10..14], ["     at 5,10 then 12,10", "", "hello ada", "key z"], "{screen}");
}

//! Programs made by other people's tools, on the built-in ROMs.

use crate::support::Sandbox;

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
    let script = r#"
        run hello.prg
        expect "name?"
        type "ada\n"
        expect "hello ada"
        type "z"
        expect "key z"
        expect "1234 squared is 1522756"
        expect ready
    "#;
    sandbox.write("hello.c64test", script).breadbin(&["test", "hello.c64test"]).exits(0);
}

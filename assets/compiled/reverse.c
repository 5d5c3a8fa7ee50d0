/* Asks for a word and prints it backwards. */
#include <conio.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    char word[40];
    size_t length;

    clrscr();
    cputs("Press a key\r\n");
    cgetc();
    printf("Word? ");
    fgets(word, sizeof word, stdin);
    for (length = strcspn(word, "\n"); length > 0; --length) {
        putchar(word[length - 1]);
    }
    putchar('\n');
    return 0;
}

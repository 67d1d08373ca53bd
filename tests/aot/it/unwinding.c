/* Lets a matcher read a page that it may not, and prints whether the backtrace from there finds
 * the function that called it. */

#define _DEFAULT_SOURCE
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <unwind.h>

#define PAGE 65536

int p_is_match(const uint8_t *text, size_t len);
int main(void);

static _Unwind_Reason_Code visit(struct _Unwind_Context *frame, void *unused) {
    (void)unused;
    if (_Unwind_GetRegionStart(frame) == (uintptr_t)main) _exit(write(1, "main\n", 5) != 5);
    return _URC_NO_REASON;
}

static void on_fault(int number) {
    _Unwind_Backtrace(visit, NULL);
    _exit(number);
}

int main(void) {
    uint8_t *text = mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memset(text, 0xc3, PAGE);
    mprotect(text + PAGE, PAGE, PROT_NONE);
    signal(SIGSEGV, on_fault);
    return 1 + p_is_match(text + PAGE - 1, 2);
}

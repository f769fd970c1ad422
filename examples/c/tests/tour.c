#line 1 "tour.c"
#pragma STDC FP_CONTRACT ON
/* Every rule of the grammar, in a program that `gcc -std=c11 -pedantic-errors` accepts. */
typedef unsigned long size, *sizes[2];
typedef int T, F(T), (*Handler)(int signal, ...);
int typedef Late;
typedef enum colour { RED, GREEN = RED + 2, BLUE, } colour;
typedef struct node node;
struct node {
    node *next;
    unsigned T : 3, : 0;
    const Late : 2;
    union { float real; char bytes[sizeof(float)]; };
    _Alignas(16) _Atomic(long) count;
    _Static_assert(BLUE == 3, "con" "catenated");
    size tail[];
};
static _Thread_local _Alignas(long double) volatile signed char flag;
extern _Atomic int *_Atomic const shared;
_Noreturn void stop(void);
long double _Complex (*table[3])(T, T *, T[], T (*)(T), T (T), int[*], int T);
void fill(int n, int a[static const 1], int b[restrict static 2], int c[const], int d[n][*]);
_Static_assert(_Alignof(T[2]) <= sizeof(T (*[4])(void)), "sizes");

const double numbers[] = { 0, 017, 0xFFu, 1ULL, 2lu, 1., .5f, 1e-3L, 0x1.8p+1, 0X.8P0f, 'a', L'\0', u'\x41', U'\u00e9' };
const char *texts[] = { "\"\\\?\a\101", u8"é" "\U0001F600", [3] = "" };
struct { int x, y[2]; } points[2] = { [1].y[0] = 1, [0] = { .x = 2, { 3, }, }, };

int old(a, b, c) register T a; size b, *c; { return a; }
char *(*older(a))(T) T a; { return 0; }
static inline T (*choose(T T, enum { ONE = 1 } one))(size size) {
    T = T * one + ONE;
    return 0;
}

int expressions(node *n, T x, size s) {
    T *p = &x, (y) = (T) s, z[2] = { 0 };
    x = y += z[0] -= *p *= n->T /= (*n).T %= 2;
    x <<= y >>= z[1] &= *p ^= s |= 1;
    x = -x * +y / ~s % !p + (T) { 1 } - sizeof x + sizeof(T) + sizeof(T) { 2 } + sizeof(z)[0];
    x = (x << 1 >> 2 < 3 > 4 <= 5 >= 6 == 7 != 8 & 9 ^ 10 | 11 && 12 || 13) ? x++, y-- : ++x ? --y : 0;
    (void) _Generic(x, T: old, char *: stop, default: expressions)(1, 2, 3);
    return (size) (T) x & (s) & y;
}

void statements(int x) {
    auto int i;
    register size s = 0;
T:  for (size T = 0; T < s; T++) if (T) continue; else break;
    T a;
    for (;;) { typedef char x; x T = 0; T * 2; break; }
    x * 2;
    if (sizeof(enum { T })) x = T; else if (x) ; else { x = T; }
    T b;
    while (x) do x = sizeof(enum { size }) + size; while ((size) x);
    switch (x) { case RED: case 1 ? 4 : 5: goto T; default: ; }
    for (i = 0; i; ) { { } }
  #line 60 "tour.c"
    return; // A comment.
}

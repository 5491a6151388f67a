--- The words that C, C++ and their libraries have taken, on the common platforms.
local reserved = {}

---@class Reservation
---@field reason string what such a word is
---@field words string separated by white space; each is a Lua pattern for a whole name

local KEYWORDS = {
  reason = "a keyword of C or C++",
  words = [[alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t
    char16_t char32_t class co_await co_return co_yield compl concept const const_cast consteval
    constexpr constinit continue decltype default delete do double dynamic_cast else enum explicit
    export extern false float for friend goto if inline int long mutable namespace new noexcept not
    not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires
    restrict return short signed sizeof static static_assert static_cast struct switch template
    this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned
    using virtual void volatile wchar_t while xor xor_eq]],
}

--- What a parameter cannot be called. The names of functions are free: a local may hide them.
---@type Reservation[]
reserved.for_parameters = {
  KEYWORDS,
  {
    reason = "a macro of the C library or the compiler",
    words = [[BIG_ENDIAN BUFSIZ BYTE_ORDER CHAR_BIT DECIMAL_DIG DOMAIN EDOM EILSEQ EOF ERANGE
      EXIT_FAILURE EXIT_SUCCESS FD_SETSIZE FILENAME_MAX FOPEN_MAX HUGE HUGE_VAL.* I INFINITY
      LITTLE_ENDIAN MATH_ERREXCEPT MATH_ERRNO MAXFLOAT MB_CUR_MAX NAN NDEBUG NFDBITS NULL OVERFLOW
      PDP_ENDIAN PLOSS RAND_MAX SING SNAN SNAN[FL]%d*X? TLOSS TMP_MAX UNDERFLOW WCONTINUED WEXITED
      WIN32 WIN64 WNOHANG WNOWAIT WSTOPPED WUNTRACED X_TLOSS complex errno i386 imaginary linux
      math_errhandling noreturn stderr stdin stdout unix
      FLT%d*X?_%u.* L?DBL_%u.* DEC%d*_%u.* FP_%u.* KMP_%u.* SEEK_%u+
      U?INT[%u%d_]*_MAX INT[%u%d_]*_MIN U?INT[%u%d_]*_WIDTH
      PTRDIFF_%u+ SIG_ATOMIC_%u+ SIZE_MAX SIZE_WIDTH WCHAR_%u+ WINT_%u+
      M_E M_E[fl]%d*x? M_LOG2E.* M_LOG10E.* M_LN2.* M_LN10.* M_PI M_PI[fl]%d*x? M_PI_[24].*
      M_[12]_PI.* M_2_SQRTPI.* M_SQRT2.* M_SQRT1_2.*]],
  },
  {
    reason = "a type or a variable of the C library",
    words = [[blkcnt%d*_t blksize_t caddr_t clock_t clockid_t comparison_fn_t daddr_t dev_t
      double_t fd_mask fd_set float_t fsblkcnt%d*_t fsfilcnt%d*_t fsid_t gid_t id_t ino%d*_t key_t
      l?l?div_t locale_t loff_t max_align_t mode_t nlink_t nullptr_t off%d*_t pid_t pthread_.*t
      ptrdiff_t quad_t register_t signgam sigset_t s?size_t suseconds_t time_t timer_t u_char u_int
      u_long u_quad_t u_short uid_t uint ulong useconds_t ushort u?_?int%d+_t u?int_fast%d+_t
      u?int_least%d+_t u?intmax_t u?intptr_t omp_.* ompx_.* kmp_.*]],
  },
}

--- What else it cannot be called, unless formulas take the place of all of the user's C.
---@type Reservation[]
reserved.in_bodies = { { reason = "a name that N already has", words = "n out t u user" } }

--- What a problem cannot be called, in any letter case: files may not tell the cases apart.
---@type Reservation[]
reserved.for_problems = {
  KEYWORDS,
  { reason = "the name of the generic integrator", words = "merk merk_generic" },
  {
    reason = "the name of a system header, which NAME.h would hide",
    words = [[alloca assert complex cpuid ctype dirent dlfcn endian errno error fcntl features fenv
      [a-z]*intrin arm_neon inttypes iso646 limits locale malloc math memory mm_malloc mpi omp poll
      pthread sched semaphore setjmp signal stdalign stdarg stdatomic stdbit stdbool stdckdint
      stddef stdint stdio stdlib stdnoreturn string strings syscall tgmath threads time uchar
      unistd wchar wctype]],
  },
  {
    reason = "a prefix of the C library, which has names such as timer_create",
    words = [[argz cnd epoll gai memfd mtx omp_.* posix_.* pthread_.* sem thrd timer timerfd tss]],
  },
}

return reserved

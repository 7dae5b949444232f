//! The words that no port or net may be called.

use super::language::Language;
use crate::circuit::module::Module;

const VERILOG: &str = "
    always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign
    default defparam design disable edge else end endcase endconfig endfunction endgenerate
    endmodule endprimitive endspecify endtable endtask event for force forever fork function
    generate genvar highz0 highz1 if ifnone incdir include initial inout input instance integer
    join large liblist library localparam macromodule medium module nand negedge nmos nor
    noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1
    pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release repeat
    rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify specparam
    strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior
    trireg unsigned use uwire vectored wait wand weak0 weak1 while wire wor xnor xor";

/// Many tools read every file as SystemVerilog. The last line is Icarus's and Verilator's own.
const SYSTEM_VERILOG: &str = "
    accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof bit
    break byte chandle checker class clocking const constraint context continue cover covergroup
    coverpoint cross dist do endchecker endclass endclocking endgroup endinterface endpackage
    endprogram endproperty endsequence enum eventually expect export extends extern final
    first_match foreach forkjoin global iff ignore_bins illegal_bins implements implies import
    inside int interconnect interface intersect join_any join_none let local logic longint matches
    modport nettype new nexttime null package packed priority program property protected pure rand
    randc randcase randsequence ref reject_on restrict return s_always s_eventually s_nexttime
    s_until s_until_with sequence shortint shortreal soft solve static string strong struct super
    sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit type typedef union
    unique unique0 until until_with untyped var virtual void wait_order weak wildcard with within
    bool wone wreal mailbox process randomize semaphore std";

/// Verilator turns ports into members of a C++ class, and warns that it must rename these.
const CPP: &str = "
    abort alignas alignof and_eq asm atomic_cancel atomic_commit atomic_noexcept auto bit_vector
    bitand bitor catch cdecl char char16_t char32_t char8_t co_await co_return co_yield compl
    complex concept const_cast const_iterator const_reference consteval constexpr constinit
    decltype delete deque double dynamic_cast explicit false far float friend goto huge inline
    interrupt iterator list long map multimap multiset mutable namespace near noexcept not_eq
    nullptr operator or_eq override pascal priority_queue private public queue reference reflexpr
    register reinterpret_cast requires sc_clock sc_in sc_inout sc_out sc_signal sensitive
    sensitive_neg sensitive_pos set short sizeof stack static_assert static_cast switch
    synchronized template thread_local throw transaction_safe transaction_safe_dynamic true try
    type_info typeid typename uint16_t uint32_t uint8_t using vector volatile wchar_t xor_eq";

/// Up to VHDL-2019, with PSL's.
const VHDL: &str = "
    abs access after alias all and architecture array assert assume assume_guarantee attribute
    begin block body buffer bus case component configuration constant context cover default
    disconnect downto else elsif end entity exit fairness file for force function generate generic
    group guarded if impure in inertial inherit inout is label library linkage literal loop map mod
    nand new next nor not null of on open or others out package parameter port postponed private
    procedure process property protected pure range record register reject release rem report
    restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra
    srl strong subtype then to transport type unaffected units until use variable view vmode vpkg
    vprop vunit wait when while with xnor xor";

/// What the emitted VHDL takes from libraries, which a port of the same name would hide.
const VHDL_LIBRARY: &str =
    "ieee rising_edge std std_logic std_logic_vector string to_integer unsigned work";

/// Legal ports, which keep their names, though Verilator's classes or the C library's macros have
/// them too. Of the macros, only those that a signal is likely to be called.
const IN_VERILATED_CPP: &str = "
    atClone contextp eval eval_end_step eval_step eventsPending hierName modelName name
    nextTimeSlot prepareClone rootp threads trace traceConfig vlSymsp
    errno linux unix BUFSIZ CLOCKS_PER_SEC EACCES EADV EAGAIN EBUSY ECOMM EDOM EFAULT EINTR
    EINVAL EIO ELOOP EOF EOVERFLOW EPERM EPIPE ERANGE ERESTART ETIME ETIMEDOUT INFINITY NAN NULL
    SEEK_CUR SEEK_END SEEK_SET SNAN WEOF WNOWAIT";

pub fn cpp_words() -> impl Iterator<Item = &'static str> {
    CPP.split_whitespace()
}

pub fn is_cpp_word(name: &str) -> bool {
    cpp_words().any(|word| word == name)
}

pub fn breaks_verilator(name: &str) -> bool {
    IN_VERILATED_CPP.split_whitespace().any(|word| word == name)
}

pub fn words(module: &Module, language: Language) -> impl Iterator<Item = &'static str> {
    let lists: &[&str] = match language {
        Language::Verilog if module.has_exact_ports => &[VERILOG, SYSTEM_VERILOG],
        Language::Verilog => &[VERILOG, SYSTEM_VERILOG, CPP],
        Language::Vhdl if module.clocking.falling_edge => &[VHDL, VHDL_LIBRARY, "falling_edge"],
        Language::Vhdl => &[VHDL, VHDL_LIBRARY],
    };
    lists.iter().flat_map(|list| list.split_whitespace())
}

//! Compiling, loading and listing a function with a jump table and constants.

use cranelift_codegen::ir::{
    AbiParam, BlockCall, ExtFuncData, ExternalName, Function, InstBuilder, JumpTableData, LibCall,
    types,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use starlift_jit::{Arch, Code, JitError, Target, compile, generate};

/// Builds `fn(u32) -> f64` from the body that `emit` writes.
fn function(target: &Target, emit: impl FnOnce(&mut FunctionBuilder)) -> Function {
    let mut function = Function::new();
    function.signature.call_conv = target.isa().default_call_conv();
    function.signature.params.push(AbiParam::new(types::I32));
    function.signature.returns.push(AbiParam::new(types::F64));
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    emit(&mut builder);
    builder.seal_all_blocks();
    builder.finalize(target.isa().frontend_config());
    function
}

/// Maps 0 to 0.1, 1 to 1.1 and the rest to 2.1.
fn switch(target: &Target) -> Function {
    function(target, |b| {
        let index = b.block_params(b.current_block().unwrap())[0];
        let arms = [(); 3].map(|()| b.create_block());
        let calls = arms.map(|arm| BlockCall::new(arm, [], &mut b.func.dfg.value_lists));
        let table = b.create_jump_table(JumpTableData::new(calls[2], &calls[..2]));
        b.ins().br_table(index, table);
        for (arm, value) in arms.into_iter().zip([0.1, 1.1, 2.1]) {
            b.switch_to_block(arm);
            let bytes = [f64::to_le_bytes(value), [7; 8]].concat();
            let constant = b.func.dfg.constants.insert(bytes.into());
            let vector = b.ins().vconst(types::F64X2, constant);
            let value = b.ins().extractlane(vector, 0);
            b.ins().return_(&[value]);
        }
    })
}

fn load(target: &Target) -> Result<Code, JitError> {
    generate("switch", target, || Ok(switch(target)))
}

#[test]
fn loaded_code_has_wildcard_another_thread() {
    for target in [Target::host().unwrap(), &Target::host_baseline().unwrap()] {
        let code = load(target).unwrap();
        let results = std::thread::spawn(move || {
            // SAFETY: `switch` has this signature, and `code` outlives the calls.
            let run: extern "C" fn(u32) -> f64 = unsafe { std::mem::transmute(code.entry()) };
            [0, 1, 2, 900].map(|index| run(index))
        });
        assert_eq!(results.join().unwrap(), [0.1, 1.1, 2.1, 2.1]);
    }
}

#[test]
fn code_for_a_fixed_target_is_not_loaded() {
    let target = Target::fixed(Arch::host().unwrap()).unwrap();
    assert!(matches!(load(&target), Err(JitError::Codegen(_))));
}

#[test]
fn a_panic_is_an_error_and_the_next_function_loads() {
    let target = Target::host().unwrap();
    let error = generate("broken", target, || panic!("no {}", "blocks")).unwrap_err();
    assert_eq!(error.to_string(), "code generation failed: the compiler panicked: no blocks");
    load(target).unwrap();
}

#[test]
fn a_relocation_is_refused() {
    let target = Target::host().unwrap();
    let function = function(target, |b| {
        let index = b.block_params(b.current_block().unwrap())[0];
        let signature = b.import_signature(b.func.signature.clone());
        let name = ExternalName::LibCall(LibCall::FloorF64);
        let callee =
            b.import_function(ExtFuncData { name, signature, colocated: false, patchable: false });
        let call = b.ins().call(callee, &[index]);
        let result = b.inst_results(call)[0];
        b.ins().return_(&[result]);
    });
    assert!(compile(function, target).unwrap_err().to_string().contains("FloorF64"));
}

/// The ban lasts as long as the process, so the test runs itself again in a child.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs PR_SET_MDWE, from Linux 6.3"]
fn refused_executable_memory_is_an_error() {
    const CHILD: &str = "STARLIFT_TEST_DENY_EXECUTE";
    if std::env::var_os(CHILD).is_none() {
        let child = std::process::Command::new(std::env::current_exe().unwrap())
            .args(["--ignored", "refused_executable_memory_is_an_error"])
            .env(CHILD, "1")
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&child.stdout);
        assert!(report.contains("1 passed"), "{report}");
        return;
    }
    let refuse = libc::c_ulong::from(libc::PR_MDWE_REFUSE_EXEC_GAIN);
    // SAFETY: this option of prctl takes only integers.
    assert_eq!(unsafe { libc::prctl(libc::PR_SET_MDWE, refuse, 0usize, 0usize, 0usize) }, 0);
    assert!(matches!(load(Target::host().unwrap()), Err(JitError::ExecutableMemoryRefused(_))));
}

#[cfg(all(feature = "disassemble", feature = "aarch64"))]
#[test]
fn listings_tell_code_from_data() {
    for arch in [Arch::X86_64, Arch::Aarch64] {
        let target = Target::fixed(arch).unwrap();
        let compiled = compile(switch(&target), &target).unwrap();
        let text = starlift_jit::disassemble(&compiled, &[(0, "switch".into())]);
        assert!(text.starts_with("switch:\n"));
        assert_eq!(text.matches("  ret").count(), 3);
        assert!(text.matches(".long .L").count() >= 2);
        assert!(text.contains(&format!(".quad {:#x}, 0x0707070707070707", 1.1f64.to_bits())));
        assert!(!text.contains('$') && !text.contains("rip") && !text.contains(".byte"));
    }
}

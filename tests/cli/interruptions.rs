//! Kills, signals, full disks, closed pipes and scarce file handles.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::workspace::{Run, Workspace, essence, labels};

/// A job that would run far longer than any test.
const ENDLESS: &str = "optimize store -k 2000 --steps 1000 --method dp --memory 32MiB --checkpoint saved";

fn signal(workspace: &Workspace, child: &Child, name: &str) {
    workspace.shell(&format!("kill -{name} {}", child.id())).succeeded();
}

/// Starts the endless job, whatever the tests themselves were told to do on SIGINT.
fn spawn_with_sigint(workspace: &Workspace, action: libc::sighandler_t) -> Child {
    let mut command = workspace.command(&format!("{ENDLESS} -o picks.json"));
    // SAFETY: `signal` may be called between fork and exec, and neither action installs code.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, action);
            Ok(())
        })
    };
    command.spawn().unwrap()
}

/// Waits until the job is at work.
fn await_checkpoint(workspace: &Workspace, child: &mut Child) {
    while !workspace.path("saved/findable.checkpoint").exists() {
        assert!(child.try_wait().unwrap().is_none(), "the job ended early");
        sleep(Duration::from_millis(2));
    }
}

/// Runs the command again and again, killing it after seeded shares of `patience`, until `kills`
/// have landed. Calls `finished` after each run that ends by itself, as the last does.
fn kill_repeatedly(
    workspace: &Workspace,
    command: &str,
    patience: Duration,
    kills: u32,
    finished: impl Fn(),
) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(kills.into());
    let mut landed = 0;
    let mut patience = patience;
    while landed < kills {
        let mut child = workspace.command(command).spawn().unwrap();
        sleep(patience.mul_f64(random.random()));
        child.kill().unwrap();
        match Run::from(child.wait_with_output().unwrap()) {
            Run { status: None, .. } => landed += 1,
            run => {
                run.succeeded();
                finished();
                patience = patience.mul_f64(0.8);
            }
        }
    }
    workspace.run(command).succeeded();
    finished();
}

#[test]
fn sixty_kills_leave_the_picks_as_they_would_have_been() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 6000 --edges 30000", "--interval-nodes 1024");
    fs::create_dir(workspace.path("scratch")).unwrap();
    for (method, kills) in [("guided", 24), ("dp", 14), ("walk --walks 10", 12), ("refine --walks 10", 10)] {
        let job = format!("optimize store -k 20 --method {method} --temp-dir scratch");
        let began = Instant::now();
        let unbroken = workspace.json(&job);
        let command = format!("{job} --checkpoint saved -o picks.json");
        kill_repeatedly(&workspace, &command, began.elapsed() / 2, kills, || {
            assert_eq!(essence(&workspace.read_json("picks.json")), essence(&unbroken), "{method}");
            fs::remove_dir_all(workspace.path("saved")).unwrap();
        });
    }
    assert_eq!(fs::read_dir(workspace.path("scratch")).unwrap().count(), 0);
}

#[test]
fn a_killed_plan_goes_on_to_the_same_sheet() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 4000 --edges 20000", "--interval-nodes 1024");
    let job = "plan store --least-found 300 -k 700";
    let began = Instant::now();
    workspace.run(&format!("{job} -o unbroken.csv")).succeeded();
    let command = format!("{job} --memory 32MiB --threads 1 --checkpoint saved -o links.csv");
    kill_repeatedly(&workspace, &command, began.elapsed(), 12, || {
        assert_eq!(workspace.read("links.csv"), workspace.read("unbroken.csv"));
        fs::remove_dir_all(workspace.path("saved")).unwrap();
    });
}

#[test]
fn a_killed_batch_goes_on() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 2000", "");
    workspace.write("jobs.toml", "graph = 'store'\nk = 5\ntargets = [1, 2, 3, 4]\n[[job]]\n[[job]]\nk = 9\n");
    let began = Instant::now();
    workspace.run("batch jobs.toml -o unbroken --format csv").succeeded();
    kill_repeatedly(&workspace, "batch jobs.toml -o out --format csv", began.elapsed() / 3, 12, || {
        for name in workspace.column("unbroken/summary.csv", "file") {
            assert_eq!(workspace.read(&format!("out/{name}")), workspace.read(&format!("unbroken/{name}")));
        }
        fs::remove_dir_all(workspace.path("out")).unwrap();
    });
}

#[test]
fn a_signal_stops_a_working_job_and_writes_no_result() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 20000", "");
    for name in ["INT", "TERM"] {
        let mut child = spawn_with_sigint(&workspace, libc::SIG_DFL);
        await_checkpoint(&workspace, &mut child);
        workspace.run(ENDLESS).failed(1, &["another process"]);
        signal(&workspace, &child, name);
        Run::from(child.wait_with_output().unwrap()).failed(130, &["interrupted"]);
        assert!(!workspace.path("picks.json").exists());
        fs::remove_dir_all(workspace.path("saved")).unwrap();
    }
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 20000", "");
    let mut child = spawn_with_sigint(&workspace, libc::SIG_IGN);
    await_checkpoint(&workspace, &mut child);
    signal(&workspace, &child, "INT");
    // An interrupted job is gone within two seconds.
    sleep(Duration::from_secs(2));
    assert!(child.try_wait().unwrap().is_none());
    signal(&workspace, &child, "TERM");
    Run::from(child.wait_with_output().unwrap()).failed(130, &["interrupted"]);
}

#[test]
fn a_signal_stops_a_job_that_waits_for_input() {
    let workspace = Workspace::new();
    let mut child = workspace.command("build - -o store").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // This is more than a pipe holds, so the job is reading by the time it is written.
    input.write_all("1 2\n".repeat(100_000).as_bytes()).unwrap();
    signal(&workspace, &child, "TERM");
    Run::from(child.wait_with_output().unwrap()).failed(130, &["interrupted"]);
    workspace.run("info store").failed(2, &["store"]);
}

#[test]
fn a_job_under_nohup_outlives_its_terminal() {
    let workspace = Workspace::new();
    let rows = "awk 'BEGIN { for (i = 0; i < 100000; i++) print i % 9, i % 7 }'";
    let script = format!(
        "trap '' HUP; mkfifo pipe; findable build pipe -o store & ({rows}; kill -HUP $!; sleep 0.2) > pipe; wait $!"
    );
    workspace.shell(&script).succeeded();
}

#[test]
fn a_store_cut_short_under_a_running_job_is_an_error_that_names_it() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 20000", "");
    let mut child = workspace.command(ENDLESS).spawn().unwrap();
    await_checkpoint(&workspace, &mut child);
    for entry in fs::read_dir(workspace.path("store")).unwrap() {
        fs::File::create(entry.unwrap().path()).unwrap();
    }
    Run::from(child.wait_with_output().unwrap()).failed(1, &["store", "is damaged"]);
}

#[test]
fn a_full_disk_is_a_clear_error_and_the_job_resumes() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 3000", "");
    let job = "optimize store -k 50 --checkpoint saved";
    workspace
        .shell(&format!("ulimit -f 2; findable {job}"))
        .failed(1, &["findable.checkpoint", "disk is full"]);
    assert_eq!(essence(&workspace.json(job)), essence(&workspace.json("optimize store -k 50")));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 20000 --edges 40000", "");
    for command in
        ["generate --nodes 1M", "evaluate store --all --format csv", "evaluate store --all --format json"]
    {
        let mut child = workspace.command(&format!("{command} --quiet")).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        assert_eq!(Run::from(child.wait_with_output().unwrap()).succeeded().stderr, "");
    }
}

#[test]
fn two_thousand_shards_need_few_open_files() {
    let workspace = Workspace::new();
    workspace.build_store("--nodes 4000 --edges 12000", "");
    let job = "-k 2 --steps 3 --walks 4 --memory 32MiB --method";
    let script = format!(
        "set -e; ulimit -n 64; findable build edges.tsv -o tiny --interval-nodes 2; findable verify tiny
         for method in guided walk; do findable optimize tiny {job} $method --checkpoint $method -o $method.json; done"
    );
    workspace.shell(&script).succeeded();
    assert_eq!(workspace.json("info tiny")["intervals"], 2000);
    for method in ["guided", "walk"] {
        let expected = workspace.json(&format!("optimize store {job} {method}"));
        assert_eq!(labels(&workspace.read_json(&format!("{method}.json"))), labels(&expected));
    }
}

//! The memory that Linux's control groups leave to this process, as in a container or a Slurm job.

use std::fs;
use std::path::{Path, PathBuf};

/// What one version of cgroups calls things.
struct Version {
    file_system: &'static str,
    /// Its name in `/proc/self/cgroup` and among the options of its mount. Version 2 has none.
    controller: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The fields of `memory.stat` that count as used, though the kernel would reclaim them.
    caches: &'static [&'static str],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup2",
        controller: "",
        // Past `memory.high` a process is not killed, but slowed to a crawl.
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        caches: &["active_file", "inactive_file", "slab_reclaimable"],
    },
    Version {
        file_system: "cgroup",
        controller: "memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        caches: &["total_active_file", "total_inactive_file"],
    },
];

/// The least room left in the process's group or any above it. `root` holds `proc` and `sys`.
pub(super) fn room(root: &Path) -> Option<u64> {
    let read = |name| Some(String::from_utf8_lossy(&fs::read(root.join(name)).ok()?).into_owned());
    let groups = read("proc/self/cgroup")?;
    let mounts = read("proc/self/mountinfo")?;
    let room_under = |version: &Version| {
        let group = version.own_group(&groups)?;
        let folders = mounts.lines().flat_map(|mount| version.folders(root, mount, group));
        folders.filter_map(|folder| version.room_in(&folder)).min()
    };
    VERSIONS.iter().filter_map(room_under).min()
}

impl Version {
    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|controller| controller == self.controller)
    }

    fn own_group<'a>(&self, groups: &'a str) -> Option<&'a Path> {
        groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            self.is_among(controllers).then_some(Path::new(group))
        })
    }

    /// The folders of `group` and of its ancestors, as far as this line of `mountinfo` shows them.
    fn folders(&self, root: &Path, mount: &str, group: &Path) -> Vec<PathBuf> {
        let fields: Vec<&str> = mount.split(' ').collect();
        let [_, _, _, top_group, mount_point, .., "-", file_system, _, options] = fields[..] else {
            return Vec::new();
        };
        let is_ours =
            file_system == self.file_system && (self.controller.is_empty() || self.is_among(options));
        let Some(below_top) = group.strip_prefix(unescaped(top_group)).ok().filter(|_| is_ours) else {
            return Vec::new();
        };
        let top = root.join(unescaped(mount_point).trim_start_matches('/'));
        below_top.ancestors().map(|group| top.join(group)).collect()
    }

    fn room_in(&self, folder: &Path) -> Option<u64> {
        let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap_or_default();
        // No limit is written as "max".
        let number = |name: &str| read(name).trim().parse::<u64>().ok();
        let limit = self.limits.iter().filter_map(|name| number(name)).min()?;
        let statistics = read("memory.stat");
        let fields = statistics.lines().filter_map(|line| line.split_once(' '));
        let caches = fields.filter(|(name, _)| self.caches.contains(name));
        let cached: u64 = caches.filter_map(|(_, bytes)| bytes.parse::<u64>().ok()).sum();
        let used = number(self.usage).unwrap_or(0).saturating_sub(cached);
        Some(limit.saturating_sub(used))
    }
}

/// `mountinfo` writes spaces and backslashes, which systemd puts in its groups' names, in octal.
fn unescaped(path: &str) -> String {
    path.replace(r"\040", " ").replace(r"\134", r"\")
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str = "25 1 8:1 / / rw - ext4 /dev/sda1 rw\n\
        30 25 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

    /// `files` lie under `/sys/fs/cgroup`.
    fn room_with(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let write = |path: PathBuf, text: &str| {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        };
        write(root.path().join("proc/self/cgroup"), groups);
        write(root.path().join("proc/self/mountinfo"), mounts);
        files.iter().for_each(|(name, text)| write(root.path().join("sys/fs/cgroup").join(name), text));
        room(root.path())
    }

    #[test]
    fn the_tightest_limit_on_the_way_up_counts() {
        let room = |files| room_with("0::/job/step", UNIFIED, files);
        assert_eq!(room(&[("job/step/memory.max", "max"), ("other/memory.max", "5")]), None);
        assert_eq!(room(&[("job/step/memory.max", "900"), ("job/step/memory.high", "600")]), Some(600));
        assert_eq!(room(&[("job/step/memory.max", "max"), ("job/memory.high", "700")]), Some(700));
        assert_eq!(room(&[("job/step/memory.max", "900"), ("memory.max", "800")]), Some(800));
    }

    #[test]
    fn what_others_use_is_no_room_unless_it_is_cache() {
        let room = |current, stat| {
            let parent =
                [("job/memory.max", "1000"), ("job/memory.current", current), ("job/memory.stat", stat)];
            room_with("0::/job/step", UNIFIED, &[&parent[..], &[("job/step/memory.max", "500")]].concat())
        };
        assert_eq!(room("900", "anon 900"), Some(100));
        assert_eq!(
            room("900", "anon 600\nfile 300\nshmem 50\nactive_file 100\ninactive_file 150"),
            Some(350)
        );
        assert_eq!(room("1200", ""), Some(0));
    }

    #[test]
    fn a_container_may_mount_only_its_own_part_of_version_1() {
        let mounts = "40 30 0:30 /pods/a\\134x2db /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n\
            41 30 0:31 /pods/a\\134x2db /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory";
        let files = [
            ("memory/work/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/memory.limit_in_bytes", "1000"),
            ("memory/memory.usage_in_bytes", "400"),
            ("memory/memory.stat", "inactive_file 1\ntotal_inactive_file 300"),
        ];
        assert_eq!(room_with("5:cpu:/\n4:memory:/pods/a\\x2db/work\n0::/", mounts, &files), Some(900));
    }

    #[test]
    fn a_system_without_groups_sets_no_limit() {
        assert_eq!(room(tempfile::tempdir().unwrap().path()), None);
        assert_eq!(room_with("nonsense", "- - -", &[("memory.max", "5")]), None);
    }
}

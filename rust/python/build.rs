//! Stages the top-level `data/` and `templates/` for maturin, which puts them inside the wheel's
//! package, and records the optimisation level for manifests.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let target = to.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            copy_tree(&entry.path(), &target)?;
        } else {
            fs::copy(entry.path(), target)?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let staged = PathBuf::from(env::var("OUT_DIR")?).join("_assets");
    if staged.exists() {
        fs::remove_dir_all(&staged)?;
    }
    for folder in ["data", "templates"] {
        let source = Path::new("../..").join(folder);
        println!("cargo::rerun-if-changed={}", source.display());
        copy_tree(&source, &staged.join(folder))?;
    }
    println!("cargo::rustc-env=OPT_LEVEL={}", env::var("OPT_LEVEL")?);
    Ok(())
}

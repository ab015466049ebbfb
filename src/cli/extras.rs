//! `tidemarch extras`

use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::files;

#[derive(clap::Args)]
pub(super) struct Extras {
    /// The folder to lay them out in, such as ~/.local/share or /usr/share
    folder: PathBuf,
}

const COMPLETIONS: [(Shell, &str); 4] = [
    (Shell::Bash, "bash-completion/completions/tidemarch"),
    (Shell::Zsh, "zsh/site-functions/_tidemarch"),
    (Shell::Fish, "fish/vendor_completions.d/tidemarch.fish"),
    (Shell::PowerShell, "tidemarch/completions.ps1"),
];

impl Extras {
    fn put(&self, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
        let file = self.folder.join(name);
        files::make_folder(&files::folder_of(&file))?;
        files::write_atomically(&file, bytes)?;
        super::print(&file.display().to_string())
    }

    pub fn run(self) -> anyhow::Result<()> {
        self.put("applications/tidemarch.desktop", include_bytes!("../../packaging/tidemarch.desktop"))?;
        self.put("icons/hicolor/256x256/apps/tidemarch.png", crate::explorer::ICON)?;
        for (shell, name) in COMPLETIONS {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut super::Arguments::command(), "tidemarch", &mut script);
            self.put(name, &script)?;
        }
        let mut program = super::Arguments::command().disable_help_subcommand(true);
        program.build();
        for command in std::iter::once(&program).chain(program.get_subcommands()) {
            let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
            page.render(&mut text)?;
            self.put(&format!("man/man1/{}", page.get_filename()), &text)?;
        }
        Ok(())
    }
}

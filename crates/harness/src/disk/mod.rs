//! What is in drive 8: a file or folder of the user's, or the copy that came with a snapshot.

mod folder;
mod image;

use std::collections::BTreeMap;
use std::path::Path;

use breadbin_kernal::Medium;
use breadbin_media::{D64, Kind, T64};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::{Error, Result, files};
use folder::SharedFolder;
use image::ImageFile;

#[derive(Debug)]
enum Content {
    Disk(D64, Option<ImageFile>),
    Tape(T64),
    Folder(SharedFolder),
    FolderCopy(BTreeMap<String, Vec<u8>>),
}

/// A medium in the drive.
#[derive(Debug)]
pub(crate) struct Disk {
    content: Content,
    read_only: bool,
    /// It came with a snapshot, so changes to it reach no file.
    pub is_copy: bool,
}

/// A medium as a snapshot holds it: with no path, so that restoring can never lead to a write to the user's files.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Stored {
    pub content: StoredContent,
    pub read_only: bool,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum StoredContent {
    D64(ByteBuf),
    T64(ByteBuf),
    Folder(BTreeMap<String, ByteBuf>),
}

impl Disk {
    /// A D64 or T64 file, or a folder.
    pub fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Ok(Self {
                content: Content::Folder(SharedFolder::new(path)?),
                read_only: false,
                is_copy: false,
            });
        }
        let (kind, bytes) = files::read_known(path)?;
        Self::of_file(path, kind, &bytes)
    }

    /// The file at `path`, which has been read.
    pub fn of_file(path: &Path, kind: Kind, bytes: &[u8]) -> Result<Self> {
        let mut read_only = true;
        let unusable = |error| Error::file(path, error);
        let content = match kind {
            Kind::D64 => {
                let disk = D64::parse(bytes).map_err(unusable)?;
                let file = ImageFile::new(path, disk.clone())?;
                read_only = file.is_read_only;
                Content::Disk(disk, Some(file))
            }
            Kind::T64 => Content::Tape(T64::parse(bytes).map_err(unusable)?),
            Kind::G64 => return Err(Error::file(path, "a G64 image needs --true-drive")),
            _ => {
                return Err(Error::file(
                    path,
                    format!("a {kind} is not a disk; name a .d64, a .t64 or a folder"),
                ));
            }
        };
        Ok(Self { content, read_only, is_copy: false })
    }

    pub fn medium(&mut self) -> Medium<'_> {
        match &mut self.content {
            Content::Disk(disk, _) => Medium::Disk(disk),
            Content::Tape(tape) => Medium::Tape(tape),
            Content::Folder(folder) => Medium::Folder(folder),
            Content::FolderCopy(files) => Medium::Folder(files),
        }
    }

    /// The D64 file behind the medium.
    pub fn image_path(&self) -> Option<&Path> {
        if let Content::Disk(_, Some(file)) = &self.content { Some(&file.path) } else { None }
    }

    pub fn is_write_protected(&self) -> bool {
        self.read_only
    }

    /// Takes up what other programs have made of an image file.
    pub fn refresh(&mut self) {
        if let Content::Disk(disk, Some(file)) = &mut self.content {
            file.refresh(disk);
        }
    }

    /// Replaces the image file, if the disk has changed.
    pub fn commit(&mut self) -> Result<()> {
        match &mut self.content {
            Content::Disk(disk, Some(file)) => file.commit(disk),
            _ => Ok(()),
        }
    }

    pub fn to_stored(&self) -> StoredContent {
        let folder = |files: BTreeMap<String, Vec<u8>>| {
            StoredContent::Folder(files.into_iter().map(|(name, data)| (name, data.into())).collect())
        };
        match &self.content {
            Content::Disk(disk, _) => StoredContent::D64(disk.to_bytes().into()),
            Content::Tape(tape) => StoredContent::T64(tape.as_bytes().to_vec().into()),
            Content::Folder(shared) => folder(shared.copy()),
            Content::FolderCopy(files) => folder(files.clone()),
        }
    }

    pub fn from_stored(Stored { content, read_only }: Stored) -> breadbin_media::Result<Self> {
        let content = match content {
            StoredContent::D64(file) => Content::Disk(D64::parse(&file)?, None),
            StoredContent::T64(file) => Content::Tape(T64::parse(&file)?),
            StoredContent::Folder(files) => {
                Content::FolderCopy(files.into_iter().map(|(name, data)| (name, data.into_vec())).collect())
            }
        };
        Ok(Self { content, read_only, is_copy: true })
    }
}
